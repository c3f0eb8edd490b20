import type {
  RequestId,
  WebStandardStreamableHTTPServerTransport,
} from '@modelcontextprotocol/server';
import { TesseronErrorCode } from '@tesseron/core';
import { isRecord } from '@tesseron/core/internal';
import { fireAndForget } from '../../helpers/fire-and-forget.js';

/**
 * Ends the streams of one session's cancelled requests. The SDK sends no reply to those, and would
 * hold each stream, its socket and so the session open for ever.
 */
export class SessionRequests {
  /** For each request whose stream is open, whether it has that stream to itself. */
  readonly #isAlone = new Map<unknown, boolean>();
  readonly #transport: WebStandardStreamableHTTPServerTransport;

  constructor(transport: WebStandardStreamableHTTPServerTransport) {
    this.#transport = transport;
  }

  /** Takes each body that the SDK has accepted, with the signal of its response's end. */
  accepted(body: unknown, ended: AbortSignal): void {
    const messages = [body].flat().filter(isRecord);
    const ids = messages.filter(({ method, id }) => method && id !== undefined).map(({ id }) => id);
    if (!ended.aborted) for (const id of ids) this.#isAlone.set(id, ids.length === 1);
    ended.addEventListener('abort', () => {
      for (const id of ids) this.#isAlone.delete(id);
    });
    for (const { method, params } of messages) {
      if (method !== 'notifications/cancelled' || !isRecord(params)) continue;
      // A moment later, so that the stream can still withdraw the call's open questions.
      setImmediate(() => this.#end(params.requestId as RequestId));
    }
  }

  #end(id: RequestId): void {
    const isAlone = this.#isAlone.get(id);
    if (!this.#isAlone.delete(id)) return;
    if (isAlone) this.#transport.closeSSEStream(id);
    // Only a reply makes the SDK forget a request, and lets a batch's stream finish.
    const error = { code: TesseronErrorCode.Cancelled, message: 'The request was cancelled.' };
    fireAndForget(this.#transport.send({ jsonrpc: '2.0', id, error }));
  }
}
