import { SHORT_MESSAGE_LENGTH } from '../protocol/constants.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import {
  errorFromPayload,
  type JsonRpcErrorPayload,
  TesseronError,
  TimeoutError,
  TransportClosedError,
  toTesseronError,
} from '../protocol/errors.js';
import type { JsonRpcId, JsonRpcMessage } from './envelopes.js';

export interface RequestOptions<Result = unknown> {
  timeoutMs?: number;
  signal?: AbortSignal;
  /** Runs before any later message is handled, which code after an `await` does not. */
  onResult?: (result: Result) => void;
}

// `never` lets each handler declare the params that it expects.
type Handler = (params: never) => unknown;
type Settle = (failed: boolean, outcome: unknown) => void;

/** One end of a JSON-RPC 2.0 conversation. Both ends are alike. */
export class JsonRpcDispatcher {
  readonly #write: (message: JsonRpcMessage) => void;
  readonly #onBroken: ((error: TesseronError) => void) | undefined;
  readonly #methods = new Map<string, Handler>();
  readonly #notifications = new Map<string, Handler>();
  readonly #pending = new Map<unknown, Settle>();
  #lastId = 0;
  #closedBy: Error | undefined;

  /** @param onBroken Called when not even an error reply can be sent, so the peer would wait. */
  constructor(write: (message: JsonRpcMessage) => void, onBroken?: (error: TesseronError) => void) {
    this.#write = write;
    this.#onBroken = onBroken;
  }

  on<Params = unknown>(method: string, handler: (params: Params) => unknown): void {
    this.#methods.set(method, handler);
  }

  onNotification<Params = unknown>(method: string, handler: (params: Params) => unknown): void {
    this.#notifications.set(method, handler);
  }

  request<Result = unknown>(
    method: string,
    params?: unknown,
    { timeoutMs, signal, onResult }: RequestOptions<Result> = {},
  ): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (signal?.aborted) throw signal.reason;
      let forget: (() => void) | undefined;
      const abort = (): void => settle(true, signal?.reason);
      const timer =
        timeoutMs && setTimeout(() => settle(true, new TimeoutError(timeoutMs, method)), timeoutMs);
      const settle: Settle = (failed, outcome) => {
        forget?.();
        clearTimeout(timer);
        signal?.removeEventListener('abort', abort);
        if (failed) return reject(outcome);
        try {
          onResult?.(outcome as Result);
          resolve(outcome as Result);
        } catch (error) {
          reject(error);
        }
      };
      signal?.addEventListener('abort', abort);
      forget = this.send(method, params, settle);
    });
  }

  /**
   * A request with a callback, which is called once and may be called before this returns.
   * Returns the function that gives up on the reply.
   */
  send(method: string, params: unknown, settle: Settle): () => void {
    const id = ++this.#lastId;
    // Recorded first, because the reply may arrive while the request is being written.
    this.#pending.set(id, settle);
    try {
      if (this.#closedBy) throw this.#closedBy;
      this.#write({ jsonrpc: '2.0', id, method, params });
    } catch (error) {
      this.#settle(id, true, error);
    }
    return () => this.#pending.delete(id);
  }

  /** Never throws. Returns why the notification could not be sent, if it could not. */
  notify(method: string, params?: unknown): TesseronError | undefined {
    return this.#trySend({ jsonrpc: '2.0', method, params });
  }

  /** Takes anything the peer sent. Resolves once it is dealt with, and never rejects. */
  async receive(message: unknown): Promise<void> {
    if (this.#closedBy) return;
    const fields: Record<string, unknown> = Object(message);
    const { id, method, params, error } = fields;
    const hasId = typeof id === 'string' || typeof id === 'number';

    if (method === undefined && (this.#pending.has(id) || error || 'result' in fields)) {
      this.#settle(id, !!error, error ? errorFromPayload(error) : fields.result);
    } else if (fields.jsonrpc !== '2.0' || typeof method !== 'string' || (!hasId && id != null)) {
      this.#refuse(
        hasId ? id : null,
        new TesseronError(TesseronErrorCode.InvalidRequest, 'Invalid JSON-RPC message.'),
      );
    } else if (hasId) {
      try {
        const handler = this.#methods.get(method);
        if (!handler) {
          throw new TesseronError(TesseronErrorCode.MethodNotFound, `No method named "${method}".`);
        }
        const result = (await handler((params ?? {}) as never)) ?? null;
        const failure = this.#trySend({ jsonrpc: '2.0', id, result });
        if (failure) throw failure;
      } catch (thrown) {
        this.#refuse(id, toTesseronError(thrown, TesseronErrorCode.InternalError));
      }
    } else {
      try {
        await this.#notifications.get(method)?.(params as never);
      } catch {
        // A notification has no reply that could carry the error.
      }
    }
  }

  /** Rejects what is pending. From here on nothing is sent or handled. */
  close(error: Error = new TransportClosedError()): void {
    this.#closedBy ??= error;
    for (const id of this.#pending.keys()) this.#settle(id, true, error);
  }

  #settle(id: unknown, failed: boolean, outcome: unknown): void {
    const settle = this.#pending.get(id);
    this.#pending.delete(id);
    settle?.(failed, outcome);
  }

  #refuse(id: JsonRpcId | null, { code, message, data, invalid }: TesseronError): void {
    const refuse = (error: JsonRpcErrorPayload): TesseronError | undefined =>
      this.#trySend({ jsonrpc: '2.0', id, error });
    if (!refuse({ code, message, data, invalid })) return;
    // The data, or a very long message, may be what could not be sent.
    const failure = refuse({ code, message: message.slice(0, SHORT_MESSAGE_LENGTH) });
    if (failure) this.#onBroken?.(failure);
  }

  #trySend(message: JsonRpcMessage): TesseronError | undefined {
    try {
      if (!this.#closedBy) this.#write(message);
    } catch (error) {
      return toTesseronError(error);
    }
  }
}
