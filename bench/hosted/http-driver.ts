import { Agent, type IncomingMessage, request } from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';
import { CLIENT, ENVELOPE, type Revision, type ToolResult } from '../driver.js';

/** The official clients' own limit. */
const HUNG_MS = 60_000;
/** The version 1 client's waits before it asks for the rest of a stream. */
const RESUME_AFTER_MS = [1000, 1500];
const MAX_SENDS = 3;
const ECHOED = { text: 'hello' };
// With a timeout it heeds a server's Keep-Alive header, and takes no socket that is about to close.
const agent = new Agent({ keepAlive: true, timeout: 2 * HUNG_MS });

/** What became of a request, as its client sees it. */
export type Outcome = { sends: number } & (
  | { kind: 'answered'; result: ToolResult }
  | { kind: 'refused'; status: number; text: string }
  /** The connection failed, and the client reports that. */
  | { kind: 'broken' }
  /** The client would wait until its own limit. */
  | { kind: 'hung'; status: number; text: string; cause: string | undefined }
);

/** As much of a response as came. */
interface Received {
  response?: IncomingMessage;
  text: string;
  error?: NodeJS.ErrnoException;
}

function replyIn({ response, text }: Received, id: number): { result?: ToolResult } | undefined {
  const isStream = response?.headers['content-type']?.startsWith('text/event-stream');
  const whole = response?.complete && text ? [text] : [];
  const messages = isStream ? (text.match(/(?<=^data: ).+(?=\n\n)/gm) ?? []) : whole;
  return messages.map((each) => JSON.parse(each)).find((each) => each.id === id && !each.method);
}

/** A raw MCP client on Streamable HTTP. After a break it does what its revision asks of a client. */
export class HttpDriver {
  #sessionId: string | undefined;
  #lastId = 0;

  /** @param nextPort Chooses the server for each request. */
  constructor(
    private readonly token: string,
    readonly revision: Revision,
    public nextPort: () => number,
  ) {}

  async initialize(): Promise<void> {
    if (this.#isModern) return;
    const params = { protocolVersion: this.revision, capabilities: {}, clientInfo: CLIENT };
    const { response, text, error } = await this.#post({ id: 0, method: 'initialize', params });
    this.#sessionId = response?.headers['mcp-session-id'] as string | undefined;
    if (!this.#sessionId) throw new Error(`initialize: ${error ?? text}`);
    await this.#post({ method: 'notifications/initialized' });
  }

  /** A failed call ends the run, so that no figure is the speed of an error. */
  async call(name: string, args: object): Promise<string | undefined> {
    const outcome = await this.attempt(name, args);
    if (outcome.kind === 'answered' && !outcome.result.isError) {
      return outcome.result.content[0]?.text;
    }
    throw new Error(`${name}: ${JSON.stringify(outcome)}`);
  }

  async echo(): Promise<void> {
    const text = await this.call('bench__echo', ECHOED);
    if (text !== JSON.stringify(ECHOED)) throw new Error(`The echo was ${text}.`);
  }

  async attempt(name: string, args: object, sends = 1): Promise<Outcome> {
    const id = ++this.#lastId;
    const params = { name, arguments: args, ...(this.#isModern && { _meta: ENVELOPE }) };
    const routing = this.#isModern ? { 'mcp-method': 'tools/call', 'mcp-name': name } : {};
    const first = await this.#post({ id, method: 'tools/call', params }, routing);
    const { response, text, error } = first;
    const status = response?.statusCode ?? 0;
    if (status >= 300) return { sends, kind: 'refused', status, text };

    const reply = replyIn(first, id) ?? (await this.#resume(first, id));
    if (reply?.result) return { sends, kind: 'answered', result: reply.result };
    if (reply) return { sends, kind: 'refused', status, text: JSON.stringify(reply) };
    const hung: Outcome = { sends, kind: 'hung', status, text, cause: error?.message };
    if (error?.code === 'ETIMEDOUT') return hung;
    if (this.#isModern && sends < MAX_SENDS) return this.attempt(name, args, sends + 1);
    // An older client takes a stream that has begun for one that will bring the answer.
    return response && !this.#isModern ? hung : { sends, kind: 'broken' };
  }

  get #isModern(): boolean {
    return this.revision === '2026-07-28';
  }

  async #resume({ text, error }: Received, id: number): Promise<ReturnType<typeof replyIn>> {
    const eventId = text.match(/(?<=^id: ).+/gm)?.at(-1);
    if (!eventId || error?.code === 'ETIMEDOUT') return undefined;
    for (const ms of RESUME_AFTER_MS) {
      await delay(ms);
      const rest = await this.#send('GET', { 'last-event-id': eventId });
      const reply = replyIn(rest, id);
      if (reply) return reply;
    }
    return undefined;
  }

  #post(message: object, headers = {}): Promise<Received> {
    const body = JSON.stringify({ jsonrpc: '2.0', ...message });
    return this.#send('POST', { 'content-type': 'application/json', ...headers }, body);
  }

  #send(method: string, given: object, body?: string): Promise<Received> {
    const headers = {
      authorization: `Bearer ${this.token}`,
      accept: 'application/json, text/event-stream',
      'mcp-protocol-version': this.revision,
      ...(this.#sessionId && { 'mcp-session-id': this.#sessionId }),
      ...given,
    };
    const target = { host: '127.0.0.1', port: this.nextPort(), path: '/mcp' };
    return new Promise((resolve) => {
      const received: Received = { text: '' };
      const end = (error?: Error): void => {
        clearTimeout(timer);
        resolve({ ...received, ...(error && { error }) });
      };
      const outgoing = request({ ...target, method, headers, agent }, (response) => {
        received.response = response;
        response.setEncoding('utf8').on('data', (chunk) => {
          received.text += chunk;
        });
        response.on('end', end).on('error', end);
      });
      const timer = setTimeout(() => {
        end(Object.assign(new Error('No answer came.'), { code: 'ETIMEDOUT' }));
        outgoing.destroy();
      }, HUNG_MS);
      outgoing.on('error', end).end(body);
    });
  }
}
