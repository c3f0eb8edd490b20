import { ProtocolError, ProtocolErrorCode } from '@modelcontextprotocol/server';
import { randomId } from '../../helpers/secrets.js';
import type { ToolCall } from './tool-call.js';

interface Suspended {
  call: ToolCall;
  expiry: NodeJS.Timeout;
}

/** One agent's calls that wait for its client to retry with answers. It may never do so. */
export class SuspendedCalls {
  readonly #suspended = new Map<unknown, Suspended>();
  readonly #expireAfterMs: number;

  constructor(expireAfterMs: number) {
    this.#expireAfterMs = expireAfterMs;
  }

  /** Returns the random, single-use `requestState` that fetches the call again. */
  suspend(call: ToolCall): string {
    const id = randomId();
    const expiry = setTimeout(() => {
      this.#suspended.delete(id);
      call.cancel();
    }, this.#expireAfterMs).unref();
    this.#suspended.set(id, { call, expiry });
    return id;
  }

  /** A state that is presented for another tool is refused, and stays good for its own. */
  take(requestState: unknown, tool: string): ToolCall {
    const suspended = this.#suspended.get(requestState);
    if (suspended?.call.tool !== tool) {
      throw new ProtocolError(
        ProtocolErrorCode.InvalidParams,
        'This requestState has expired, was used, or is for another tool. Call the tool anew.',
        { reason: 'invalid_request_state' },
      );
    }
    clearTimeout(suspended.expiry);
    this.#suspended.delete(requestState);
    return suspended.call;
  }

  clear(): void {
    for (const { expiry } of this.#suspended.values()) clearTimeout(expiry);
    this.#suspended.clear();
  }
}
