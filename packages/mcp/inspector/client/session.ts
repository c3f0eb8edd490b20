import type { InitializeResult } from '@modelcontextprotocol/server';
import { isRecord, messageOf, parseJson } from '@tesseron/core/internal';
import { VERSION } from '../../src/version.js';
import { type Message, messagesOf, type Params } from './event-stream.js';

const PROTOCOL_VERSION = '2025-11-25';
const HELLO = {
  protocolVersion: PROTOCOL_VERSION,
  clientInfo: { name: 'Tesseron inspector', version: VERSION },
  capabilities: { sampling: {}, elicitation: { form: {}, url: {} } },
};
const USER_REFUSED = -1;
const METHOD_NOT_FOUND = -32601;

/** The gateway turned the request away, so nothing ran. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    detail: string,
  ) {
    super(detail);
  }
}

/** The gateway answered with a JSON-RPC error. */
export class ErrorReply extends Error {
  constructor(readonly payload: NonNullable<Message['error']>) {
    super(payload.message);
  }
}

export type OnNotification = (method: string, params: Params) => void;

export interface RequestOptions {
  signal?: AbortSignal;
  /** Hears the progress and logs of this request alone. */
  onNotification?: OnNotification;
  /** Answers elicitation and sampling. A rejection is sent as a refusal. */
  onQuestion?: (method: string, params: Params, withdrawn: AbortSignal) => Promise<object>;
}

/** One MCP session over Streamable HTTP. Each request has its own stream, which tells whose a log is. */
export class Session {
  readonly #headers = new Headers({
    accept: 'application/json, text/event-stream',
    'content-type': 'application/json',
  });
  readonly #questions = new Map<unknown, AbortController>();
  readonly #onNotification: OnNotification;
  #lastId = 0;

  constructor(token: string | undefined, onNotification: OnNotification) {
    // Anything else cannot be a token, and may not even fit in a header.
    if (token && /^[!-~]+$/.test(token)) this.#headers.set('authorization', `Bearer ${token}`);
    this.#onNotification = onNotification;
  }

  async initialize(signal: AbortSignal): Promise<InitializeResult> {
    const server = await this.request<InitializeResult>('initialize', HELLO, { signal });
    this.#headers.set('mcp-protocol-version', server.protocolVersion);
    await this.#post({ method: 'notifications/initialized' }, signal);
    return server;
  }

  /** Resolves once the stream of notifications is open. */
  async listen(signal: AbortSignal, onEnded: () => void): Promise<void> {
    const response = await this.#fetch({ signal });
    const read = async (): Promise<void> => {
      for await (const message of messagesOf(response)) this.#receive(message, {});
    };
    read().then(onEnded, onEnded);
  }

  async request<Result>(method: string, params: Params, options: RequestOptions): Promise<Result> {
    const { signal, onNotification } = options;
    const id = ++this.#lastId;
    const _meta = onNotification && { progressToken: id };
    let reply: Message | undefined;
    try {
      const response = await this.#post({ id, method, params: { ...params, _meta } }, signal);
      for await (const message of messagesOf(response)) {
        if (message.method) this.#receive(message, options);
        else reply = message;
      }
    } catch (error) {
      if (error instanceof Refusal) throw error;
      // MCP does not take a dropped stream for a cancellation.
      if (!reply) this.#tell({ method: 'notifications/cancelled', params: { requestId: id } });
      signal?.throwIfAborted();
    }
    if (reply?.error) throw new ErrorReply(reply.error);
    if (reply) return reply.result as Result;
    throw new Error('The gateway went before it answered. This may or may not have taken effect.');
  }

  /** Also cancels the calls that are running. Pairings are kept. */
  end(): void {
    if (!this.#headers.has('mcp-session-id')) return;
    this.#fetch({ method: 'DELETE', keepalive: true }).catch(() => {});
  }

  #receive({ id, method = '', params = {} }: Message, options: RequestOptions): void {
    if (id !== undefined) void this.#answer(id, method, params, options);
    else if (method === 'notifications/cancelled') this.#questions.get(params.requestId)?.abort();
    else if (options.onNotification && /\/(progress|message)$/.test(method)) {
      options.onNotification(method, params);
    } else this.#onNotification(method, params);
  }

  async #answer(
    id: string | number,
    method: string,
    params: Params,
    { onQuestion }: RequestOptions,
  ): Promise<void> {
    if (method === 'ping') return this.#tell({ id, result: {} });
    if (!onQuestion) return this.#tell({ id, error: { code: METHOD_NOT_FOUND, message: method } });
    const withdrawn = new AbortController();
    this.#questions.set(id, withdrawn);
    const answer = await onQuestion(method, params, withdrawn.signal).then(
      (result) => ({ result }),
      (error) => ({ error: { code: USER_REFUSED, message: messageOf(error) } }),
    );
    this.#questions.delete(id);
    if (!withdrawn.signal.aborted) this.#tell({ id, ...answer });
  }

  /** If this fails the session has gone, and the request that it belongs to says so. */
  #tell(message: Message): void {
    this.#post(message).catch(() => {});
  }

  #post(message: Message, signal?: AbortSignal): Promise<Response> {
    const body = JSON.stringify({ jsonrpc: '2.0', ...message });
    return this.#fetch({ method: 'POST', body, signal });
  }

  async #fetch(init: RequestInit): Promise<Response> {
    const response = await fetch('mcp', { ...init, headers: this.#headers, cache: 'no-store' });
    const sessionId = response.headers.get('mcp-session-id');
    if (sessionId) this.#headers.set('mcp-session-id', sessionId);
    if (response.ok) return response;
    const problem = parseJson(await response.text());
    const detail = isRecord(problem) ? problem.detail : undefined;
    throw new Refusal(response.status, `${detail ?? `The gateway answered ${response.status}.`}`);
  }
}
