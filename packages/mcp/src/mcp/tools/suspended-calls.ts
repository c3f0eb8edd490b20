import {
  type CallToolRequest,
  ProtocolError,
  ProtocolErrorCode,
} from '@modelcontextprotocol/server';
import { randomId } from '../../helpers/secrets.js';
import { INVOKE } from './built-in/definitions.js';
import type { ToolCall } from './tool-call.js';

type CallParams = CallToolRequest['params'];

/** For the generic tool, that includes the app and the action. */
const toolOf = ({ name, arguments: args = {} }: CallParams): string =>
  name === INVOKE.name ? JSON.stringify([name, args.app_id, args.action]) : name;

interface Suspended {
  tool: string;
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
  suspend(call: ToolCall, params: CallParams): string {
    const id = randomId();
    const expiry = setTimeout(() => {
      this.#suspended.delete(id);
      call.cancel();
    }, this.#expireAfterMs).unref();
    this.#suspended.set(id, { call, tool: toolOf(params), expiry });
    return id;
  }

  /** A state that is presented for another tool is refused, and stays good for its own. */
  take(requestState: unknown, params: CallParams): ToolCall {
    const suspended = this.#suspended.get(requestState);
    if (suspended?.tool !== toolOf(params)) {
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
