import { isDeepStrictEqual } from 'node:util';
import {
  type CallToolRequest,
  ProtocolError,
  ProtocolErrorCode,
} from '@modelcontextprotocol/server';
import { randomId } from '../../helpers/secrets.js';
import type { ToolCall } from './tool-call.js';

type CallParams = CallToolRequest['params'];

interface Suspended {
  call: ToolCall;
  params: CallParams;
  expiry: NodeJS.Timeout;
}

const UNKNOWN =
  'This requestState has expired or was used. Its call had started, so it may have taken effect: check the state of the app before repeating it.';
const MISMATCHED =
  'This requestState is for another tool or other arguments. Retry with those of the first request.';

const refusal = (message: string): ProtocolError =>
  new ProtocolError(ProtocolErrorCode.InvalidParams, message, { reason: 'invalid_request_state' });

const isSameCall = (one: CallParams, other: CallParams): boolean =>
  one.name === other.name && isDeepStrictEqual(one.arguments ?? {}, other.arguments ?? {});

/** One agent's calls that wait for its client to retry with answers. It may never do so. */
export class SuspendedCalls {
  readonly #suspended = new Map<unknown, Suspended>();

  constructor(private readonly expireAfterMs: number) {}

  /** Returns the random, single-use `requestState` that fetches the call again. */
  suspend(call: ToolCall, params: CallParams): string {
    const id = randomId();
    const expiry = setTimeout(() => {
      this.#suspended.delete(id);
      call.cancel();
    }, this.expireAfterMs).unref();
    this.#suspended.set(id, { call, params, expiry });
    return id;
  }

  /** A state that is presented for another call is refused, and stays good for its own. */
  take(requestState: unknown, params: CallParams): ToolCall {
    const suspended = this.#suspended.get(requestState);
    if (!suspended) throw refusal(UNKNOWN);
    if (!isSameCall(suspended.params, params)) throw refusal(MISMATCHED);
    clearTimeout(suspended.expiry);
    this.#suspended.delete(requestState);
    return suspended.call;
  }

  clear(): void {
    for (const { expiry } of this.#suspended.values()) clearTimeout(expiry);
    this.#suspended.clear();
  }
}
