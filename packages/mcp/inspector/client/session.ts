import './without-eval.js';
import {
  Client,
  type ClientContext,
  type JSONRPCMessage,
  ProtocolError,
  type RequestId,
  type RequestMethod,
} from '@modelcontextprotocol/client';
import { isRecord, MAX_TIMER_MS, messageOf, parseJson } from '@tesseron/core/internal';
import { VERSION } from '../../src/version.js';
import { RequestStreams } from './request-streams.js';

const USER_REFUSED = -1;

/** The gateway turned the request away, so nothing ran. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    detail: string,
  ) {
    super(detail);
  }
}

export type Params = Record<string, unknown>;
export type OnNotification = (method: string, params: Params) => void;

export interface RequestOptions {
  signal?: AbortSignal;
  /** Hears the progress and logs of this request alone. */
  onNotification?: OnNotification;
  /** Answers elicitation and sampling. A rejection is sent as a refusal. */
  onQuestion?: (method: string, params: Params, withdrawn: AbortSignal) => Promise<object>;
}

async function fetchOrRefusal(url: string | URL, init?: RequestInit): Promise<Response> {
  // `keepalive`, so that a page which is closing still ends its session.
  const keepalive = init?.method === 'DELETE';
  const response = await fetch(url, { ...init, cache: 'no-store', keepalive });
  if (response.ok) return response;
  const problem = parseJson(await response.text());
  const detail = isRecord(problem) ? problem.detail : undefined;
  throw new Refusal(response.status, `${detail ?? `The gateway answered ${response.status}.`}`);
}

/** One MCP session through the official client, with each log and question given to its request. */
export class Session {
  readonly #client = new Client(
    { name: 'Tesseron inspector', version: VERSION },
    { capabilities: { sampling: {}, elicitation: { form: {}, url: {} } } },
  );
  readonly #requests = new Map<unknown, RequestOptions>();
  readonly #askedBy = new Map<RequestId, RequestOptions>();
  #transport: RequestStreams | undefined;
  #lastId = 0;

  constructor(onNotification: OnNotification) {
    this.#client.fallbackNotificationHandler = async ({ method, params = {} }) =>
      onNotification(method, params);
    for (const method of ['elicitation/create', 'sampling/createMessage'] as const) {
      this.#client.setRequestHandler(method, ({ params }, context) =>
        this.#answer(params, context),
      );
    }
  }

  get instructions(): string | undefined {
    return this.#client.getInstructions();
  }

  /** Resolves once the stream of notifications is open. The signal closes it. */
  async open(token: string | undefined, signal: AbortSignal, onEnded: () => void): Promise<void> {
    // Anything else cannot be a token, and may not even fit in a header.
    const headers =
      token && /^[!-~]+$/.test(token) ? { authorization: `Bearer ${token}` } : undefined;
    await new Promise((resolve, reject) => {
      const options = {
        requestInit: { headers },
        fetch(url: string | URL, init?: RequestInit): Promise<Response> {
          if (init?.method !== 'GET') return fetchOrRefusal(url, init);
          const response = fetchOrRefusal(url, { ...init, signal });
          response.then(resolve, reject);
          return response;
        },
        // A gateway that has restarted needs a new session, and not this stream again.
        reconnectionScheduler: () => onEnded(),
      };
      const endpoint = new URL('mcp', location.href);
      this.#transport = new RequestStreams(endpoint, options, (message, id) =>
        this.#hear(message, id),
      );
      signal.addEventListener('abort', () => reject(signal.reason));
      this.#client.connect(this.#transport, { signal }).catch(reject);
    });
  }

  async request<Result>(
    method: RequestMethod,
    params: Params,
    options: RequestOptions,
  ): Promise<Result> {
    const id = ++this.#lastId;
    const _meta = options.onNotification && { progressToken: id };
    this.#requests.set(id, options);
    try {
      const sending = { signal: options.signal, relatedRequestId: id, timeout: MAX_TIMER_MS };
      return (await this.#client.request(
        { method, params: { ...params, _meta } },
        sending,
      )) as Result;
    } finally {
      this.#requests.delete(id);
    }
  }

  /** Also cancels the calls that are running. Pairings are kept. */
  end(): void {
    this.#transport?.terminateSession().catch(() => {});
  }

  #hear(message: JSONRPCMessage, requestId: RequestId | undefined): boolean {
    const request = this.#requests.get(requestId);
    if (!request || !('method' in message)) return false;
    if ('id' in message) this.#askedBy.set(message.id, request);
    if (!request.onNotification || !/\/(progress|message)$/.test(message.method)) return false;
    request.onNotification(message.method, message.params ?? {});
    return true;
  }

  async #answer(params: Params, { mcpReq: { id, method, signal } }: ClientContext): Promise<never> {
    const onQuestion = this.#askedBy.get(id)?.onQuestion;
    this.#askedBy.delete(id);
    try {
      if (!onQuestion) throw new Error('Nobody is there to ask.');
      return (await onQuestion(method, params, signal)) as never;
    } catch (error) {
      throw new ProtocolError(USER_REFUSED, messageOf(error));
    }
  }
}
