import { EventEmitter, once } from 'node:events';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import type { GatewayProcess } from '../support/gateway-process.js';
import type { Frame } from '../support/raw-app.js';

/** An MCP client with no SDK, so that it can speak any revision and sees the wire as it is. */
export class RawClient {
  readonly #inbox: Frame[] = [];
  readonly #arrivals = new EventEmitter();
  readonly #endpoint: GatewayProcess | string;
  readonly #headers: Record<string, string> = {
    'content-type': 'application/json',
    accept: 'application/json, text/event-stream',
  };
  #lastId = 0;

  /** Speaks to a process on stdio, or to a URL. */
  constructor(endpoint: GatewayProcess | string) {
    this.#endpoint = endpoint;
    if (typeof endpoint !== 'string') void this.#read(endpoint.child.stdout);
  }

  async initialize(protocolVersion: string, capabilities = {}): Promise<Frame> {
    const clientInfo = { name: 'raw-client', version: '1.0.0' };
    const result = await this.request('initialize', { protocolVersion, capabilities, clientInfo });
    // Earlier revisions have no such header.
    if (protocolVersion >= '2025-06-18')
      this.#headers['mcp-protocol-version'] = result.protocolVersion;
    await this.send({ method: 'notifications/initialized' });
    return result;
  }

  async request(method: string, params?: object): Promise<Frame> {
    const id = `raw-${++this.#lastId}`;
    await this.send({ id, method, params });
    const { result, error } = await this.next((message) => message.id === id);
    if (error) throw new Error(error.message);
    return result;
  }

  call(name: string, args: object = {}): Promise<Frame> {
    return this.request('tools/call', { name, arguments: args });
  }

  /** An array goes as a batch. Over HTTP, `ended` resolves when the reply's stream does. */
  async send(message: object | object[]): Promise<{ ended?: Promise<void> }> {
    const framed = [message].flat().map((each) => ({ jsonrpc: '2.0', ...each }));
    const body = JSON.stringify(Array.isArray(message) ? framed : framed[0]);
    if (typeof this.#endpoint !== 'string') {
      this.#endpoint.child.stdin.write(`${body}\n`);
      return {};
    }
    const response = await fetch(this.#endpoint, { method: 'POST', headers: this.#headers, body });
    if (!response.ok) throw new Error(await response.text());
    const session = response.headers.get('mcp-session-id');
    if (session) this.#headers['mcp-session-id'] = session;
    return { ended: this.#read(Readable.fromWeb(response.body)) };
  }

  /** Takes the first matching message. A string matches the method. */
  async next(wanted: string | ((message: Frame) => boolean)): Promise<Frame> {
    const matches = typeof wanted === 'string' ? ({ method }: Frame) => method === wanted : wanted;
    for (;;) {
      const index = this.#inbox.findIndex(matches);
      if (index >= 0) return this.#inbox.splice(index, 1)[0];
      await once(this.#arrivals, 'message');
    }
  }

  async #read(input: Readable): Promise<void> {
    const isStdio = typeof this.#endpoint !== 'string';
    const lines = createInterface({ input }).on('error', () => lines.close());
    lines.on('line', (line) => {
      if (!isStdio && !line.startsWith('data:')) return;
      this.#inbox.push(...[JSON.parse(line.replace(/^data:/, ''))].flat());
      this.#arrivals.emit('message');
    });
    await new Promise((resolve) => lines.on('close', resolve));
  }
}
