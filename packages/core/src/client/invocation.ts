import { TesseronErrorCode } from '../protocol/error-codes.js';
import { CancelledError, TimeoutError, toTesseronError } from '../protocol/errors.js';
import type { ActionResult, AgentCapabilities, ProgressUpdate } from '../protocol/wire.js';
import type { JsonRpcDispatcher } from '../rpc/dispatcher.js';
import { validate } from '../schema/validate.js';
import { isRich, toRichResult } from './content-encoding.js';
import { createContext } from './context.js';
import type { InvokingAgent } from './context-types.js';
import type { ActionDefinition } from './definitions.js';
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

/** One call of an action: validation, middleware, the handler and its clock. Every route uses it. */
export class Invocation {
  /** Settles at once on abort or timeout, whatever the handler does. */
  readonly result: Promise<ActionResult>;
  readonly progressed = new Emitter<ProgressUpdate>();
  /** Fires when the call has settled, in any way. */
  readonly ended = new Emitter();
  settled = false;
  #reject!: (error: unknown) => void;
  #abortedBy: Error | undefined;
  #controller: AbortController | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #deadline = 0;
  #remainingMs: number;
  #pauses = 1;

  constructor(
    readonly registry: Registry,
    readonly action: ActionDefinition,
    readonly input: unknown,
    readonly caller: Caller,
  ) {
    this.#remainingMs = timeoutOf(action);
    this.result = new Promise((resolve, reject) => {
      this.#reject = (error) => this.#settle(reject, toTesseronError(error));
      // Deferred, so that the caller can record this invocation before any app code runs.
      Promise.resolve()
        .then(() => this.#run())
        .then((result) => this.#settle(resolve, result), this.#reject);
    });
    this.resumeClock();
  }

  /** Made on first use, because it is costly and most handlers never look. */
  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#abortedBy) this.#controller.abort(this.#abortedBy);
    return this.#controller.signal;
  }

  abort(reason: Error = new CancelledError()): void {
    if (this.settled) return;
    this.#abortedBy = reason;
    this.#reject(reason);
    this.#controller?.abort(reason);
  }

  pauseClock(): void {
    if (this.#pauses++) return;
    clearTimeout(this.#timer);
    this.#remainingMs = this.#deadline - Date.now();
  }

  resumeClock(): void {
    if (--this.#pauses || this.settled) return;
    const { action } = this;
    this.#deadline = Date.now() + this.#remainingMs;
    this.#timer = setTimeout(
      () => this.abort(new TimeoutError(timeoutOf(action), `The action "${action.name}"`)),
      this.#remainingMs,
    );
  }

  async #run(): Promise<ActionResult> {
    const { action, registry } = this;
    const { name, inputSchema, outputSchema, annotations = {} } = action;
    registry.invoked.emit(this);
    const input = inputSchema
      ? await validate(inputSchema, this.input, `input for "${name}"`)
      : this.input;
    const call = { name, input, annotations, ctx: createContext(this) };
    const chain = registry.middleware.entries;
    const step = async (index: number): Promise<unknown> => {
      // A call that was stopped during validation or middleware must not take effect afterwards.
      if (this.#abortedBy) throw this.#abortedBy;
      const middleware = chain[index]?.item;
      return middleware
        ? middleware(call, () => step(index + 1))
        : action.handler(call.input, call.ctx);
    };
    const output = await step(0);
    if (action.strictOutput && outputSchema) {
      const code = TesseronErrorCode.HandlerError;
      return { output: await validate(outputSchema, output, `output of "${name}"`, code) };
    }
    return isRich(output) ? toRichResult(output) : { output };
  }

  #settle<Outcome>(deliver: (outcome: Outcome) => void, outcome: Outcome): void {
    if (this.settled) return;
    this.settled = true;
    clearTimeout(this.#timer);
    deliver(outcome);
    this.ended.emit();
  }
}
