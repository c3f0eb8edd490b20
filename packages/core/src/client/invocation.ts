import * as Code from '../protocol/codes.js';
import { CancelledError, TimeoutError, toTesseronError } from '../protocol/errors.js';
import type { ActionResult, AgentCapabilities, ProgressUpdate } from '../protocol/wire.js';
import type { JsonRpcDispatcher } from '../rpc/dispatcher.js';
import { validate } from '../schema/validate.js';
import { toActionResult } from './content-encoding.js';
import { createContext } from './context.js';
import type { InvokingAgent } from './context-types.js';
import { Emitter } from './emitter.js';
import { timeoutOf } from './manifest.js';
import type { Registry } from './registry.js';

/** Who made a call, and the way back to them. */
export interface Caller {
  invocationId: string;
  agent: InvokingAgent;
  capabilities: AgentCapabilities;
  route?: string | undefined;
  /** Absent on a route with no way back, such as WebMCP. */
  peer?: Pick<JsonRpcDispatcher, 'request' | 'notify'>;
}

/** A call that has started. */
export interface Invocation {
  readonly caller: Caller;
  readonly name: string;
  readonly input: unknown;
  /** Settles at once on abort or timeout, whatever the handler does. */
  readonly result: Promise<ActionResult>;
  readonly progressed: Emitter<ProgressUpdate>;
  settled?: boolean;
  signal(): AbortSignal;
  abort(reason?: Error): void;
  /** The clock runs only while nobody is being asked. */
  asking(change: 1 | -1): void;
}

/** Calls an action: validation, middleware, the handler and its clock. Every route uses it. */
export function invoke(
  registry: Registry,
  name: string,
  input: unknown,
  caller: Caller,
): Invocation {
  const action = registry.actions.require(name);
  const timeoutMs = timeoutOf(action);
  let remainingMs = timeoutMs;
  let deadline = 0;
  let questions = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let abortedBy: Error | undefined;
  // Made on first use, because it is costly and most handlers never look.
  let controller: AbortController | undefined;
  let fail: (error: unknown) => void;

  const run = async (): Promise<ActionResult> => {
    const { inputSchema, outputSchema, annotations = {} } = action;
    registry.invoked.emit(invocation);
    const call = {
      name,
      input: inputSchema ? await validate(inputSchema, input, `input for "${name}"`) : input,
      annotations,
      ctx: createContext(registry, invocation),
    };
    const step = async ([
      middleware,
      ...rest
    ]: typeof registry.middleware.entries): Promise<unknown> => {
      // A call that was stopped during validation or middleware must not take effect afterwards.
      if (abortedBy) throw abortedBy;
      return middleware ? middleware(call, () => step(rest)) : action.handler(call.input, call.ctx);
    };
    const output = await step(registry.middleware.entries);
    return action.strictOutput && outputSchema
      ? { output: await validate(outputSchema, output, `output for "${name}"`, Code.HandlerError) }
      : toActionResult(output);
  };

  const startClock = (): void => {
    deadline = Date.now() + remainingMs;
    timer = setTimeout(
      () => invocation.abort(new TimeoutError(timeoutMs, `"${name}"`)),
      remainingMs,
    );
  };

  const invocation: Invocation = {
    caller,
    name,
    input,
    progressed: new Emitter(),
    result: new Promise<ActionResult>((resolve, reject) => {
      fail = (error) => reject(toTesseronError(error));
      // Deferred, so that the caller can record this invocation before any app code runs.
      Promise.resolve().then(run).then(resolve, fail);
    }).finally(() => {
      invocation.settled = true;
      clearTimeout(timer);
    }),
    signal() {
      controller ??= new AbortController();
      if (abortedBy) controller.abort(abortedBy);
      return controller.signal;
    },
    abort(reason = new CancelledError()) {
      if (invocation.settled) return;
      abortedBy ??= reason;
      fail(reason);
      controller?.abort(reason);
    },
    asking(change) {
      if (!questions) remainingMs = deadline - Date.now();
      questions += change;
      clearTimeout(timer);
      if (!questions && !invocation.settled) startClock();
    },
  };
  startClock();
  return invocation;
}
