import { toActionResult } from '../content/encoding.js';
import { Emitter } from '../helpers/emitter.js';
import { loadOnDemand } from '../helpers/load-on-demand.js';
import { startTask } from '../helpers/task.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import { TesseronError } from '../protocol/errors.js';
import type { ActionEntry, ActionResult, JsonSchema, ProgressUpdate } from '../protocol/wire.js';
import { timeoutOf } from '../registry/manifest.js';
import { mayTakeFiles } from '../schema/takes-files.js';
import { validate } from '../schema/validate.js';
import { confirmAnnotated } from './confirm-annotated.js';
import { createContext } from './context.js';
import { encodeOrSend } from './file-results.js';
import type { CallableApp, Caller, Invocation } from './invocation.js';
import { whileClockStops } from './questions.js';

async function inputWithFiles(
  invocation: Invocation,
  schema: JsonSchema,
  { askers }: CallableApp,
): Promise<unknown> {
  const { withFiles } = await loadOnDemand('files', () => import('./file-inputs.js'));
  return withFiles(invocation, schema, {
    askers: askers.entries,
    whileClockStops,
    error: (code, message) => new TesseronError(TesseronErrorCode[code], message),
  });
}

/** Calls an action: validation, middleware, the handler and its clock. Every route uses it. */
export function invoke(
  registry: CallableApp,
  name: string,
  input: unknown,
  caller: Caller,
): Invocation {
  const action = registry.actions.require(name);
  const { inputSchema: jsonSchema } = registry.actions.entry(name) as ActionEntry;

  const run = async (): Promise<ActionResult> => {
    const { inputSchema, outputSchema, annotations = {} } = action;
    registry.invoked.emit(invocation);
    const given = mayTakeFiles(jsonSchema)
      ? await inputWithFiles(invocation, jsonSchema, registry)
      : input;
    const call = {
      name,
      input: inputSchema ? await validate(inputSchema, given, `input for "${name}"`) : given,
      annotations,
      ctx: createContext(registry, invocation),
    };
    const step = async ([
      middleware,
      ...rest
    ]: typeof registry.middleware.entries): Promise<unknown> => {
      // A call that was stopped during validation or middleware must not take effect afterwards.
      if (invocation.endedBy) throw invocation.endedBy;
      return middleware ? middleware(call, () => step(rest)) : action.handler(call.input, call.ctx);
    };
    const { entries } = registry.middleware;
    // Last, so that the app's own guards come first, and its own wording of the question.
    const output = await step(caller.mustConfirm ? [...entries, confirmAnnotated()] : entries);
    const result =
      action.strictOutput && outputSchema
        ? { output: await validate(outputSchema, output, `output for "${name}"`, 'output') }
        : await toActionResult(output, (blob) => encodeOrSend(invocation, blob));
    if (!caller.followsNavigation && !invocation.endedBy) await invocation.navigation?.go();
    return result;
  };

  const invocation: Invocation = Object.assign(startTask(timeoutOf(action), `"${name}"`, run), {
    caller,
    name,
    input,
    progressed: new Emitter<ProgressUpdate>(),
  });
  return invocation;
}
