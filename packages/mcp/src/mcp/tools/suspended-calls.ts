import { ProtocolError, ProtocolErrorCode } from '@modelcontextprotocol/server';
import { randomId } from '../../helpers/secrets.js';
import type { ToolCall } from './tool-call.js';

interface Parked {
  call: ToolCall;
  expiry: NodeJS.Timeout;
}

/** One agent's calls that wait for its client to retry with answers. It may never do so. */
export class Parking {
  readonly #parked = new Map<unknown, Parked>();
  readonly #expireAfterMs: number;

  constructor(expireAfterMs: number) {
    this.#expireAfterMs = expireAfterMs;
  }

  /** Returns the random, single-use `requestState` that fetches the call again. */
  park(call: ToolCall): string {
    const id = randomId();
    const expiry = setTimeout(() => {
      this.#parked.delete(id);
      call.cancel();
    }, this.#expireAfterMs).unref();
    this.#parked.set(id, { call, expiry });
    return id;
  }

  /** A state that is presented for another tool is refused, and stays good for its own. */
  take(requestState: unknown, tool: string): ToolCall {
    const parked = this.#parked.get(requestState);
    if (parked?.call.tool !== tool) {
      throw new ProtocolError(
        ProtocolErrorCode.InvalidParams,
        'This requestState has expired, was used, or is for another tool. Call the tool anew.',
        { reason: 'invalid_request_state' },
      );
    }
    clearTimeout(parked.expiry);
    this.#parked.delete(requestState);
    return parked.call;
  }

  clear(): void {
    for (const { expiry } of this.#parked.values()) clearTimeout(expiry);
    this.#parked.clear();
  }
}
