import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';
import { Agent } from './agent.js';
import { GatewayProcess } from './gateway-process.js';
import { type ClientOptions, connectClient } from './mcp-client.js';
import { freePort } from './ports.js';

export interface HttpRequest {
  method?: string;
  path?: string;
  /** An `undefined` value leaves a usual header out. */
  headers?: Record<string, string | undefined>;
  /** An object goes as a JSON-RPC message. */
  body?: string | object;
}

export const INITIALIZE = {
  id: 1,
  method: 'initialize',
  params: {
    protocolVersion: '2025-11-25',
    capabilities: {},
    clientInfo: { name: 'plain-http', version: '1.0.0' },
  },
};

/** `tesseron-mcp serve`, and plain HTTP requests to it. Unlike `fetch`, they can set any header. */
export class Served {
  private constructor(
    readonly gateway: GatewayProcess,
    readonly port: number,
    readonly url: string,
    /** All that it printed when it started. */
    readonly banner: string,
    readonly token: string | undefined,
  ) {}

  static async start(args: string[] = [], env?: Record<string, string>): Promise<Served> {
    const port = await freePort();
    const gateway = new GatewayProcess(
      ['serve', '--http-port', '0', '--port', `${port}`, ...args],
      env,
    );
    const banner = await gateway.printed(/.*Inspector: .*\n/s);
    const [url] = /http:\S+\/mcp/.exec(banner);
    const token = /#token=(\S+)/.exec(banner)?.[1];
    return new Served(gateway, port, url, banner, token && decodeURIComponent(token));
  }

  /** Stops when the test ends. */
  static async use(args?: string[], env?: Record<string, string>): Promise<Served> {
    const served = await Served.start(args, env);
    onTestFinished(() => served.gateway.stop());
    return served;
  }

  /** A real client, which closes when the test ends and leaves the gateway running. */
  async useAgent(options: ClientOptions = {}) {
    const { url, token, port } = this;
    const heard = [];
    const client = await connectClient({ url, token }, options, (each) => heard.push(each));
    onTestFinished(() => client.close());
    return new Agent(options.era ?? 'legacy', port, { stop: async () => {} }, client, heard);
  }

  /** Resolves at the response's headers, so that a stream can be held open. */
  async open({ body, method, path = '/mcp', headers }: HttpRequest): Promise<IncomingMessage> {
    const all = Object.entries({
      host: new URL(this.url).host,
      authorization: this.token && `Bearer ${this.token}`,
      accept: 'application/json, text/event-stream',
      'content-type': 'application/json',
      ...headers,
    });
    const sent = request(new URL(path, this.url), {
      method: method ?? (body === undefined ? 'GET' : 'POST'),
      headers: Object.fromEntries(all.filter(([, value]) => value !== undefined)),
      setHost: false,
    });
    sent.end(typeof body === 'object' ? JSON.stringify({ jsonrpc: '2.0', ...body }) : body);
    const [response] = await once(sent, 'response');
    sent.on('error', () => {});
    return response;
  }

  async send(sent: HttpRequest) {
    const response = await this.open(sent);
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }

  /** Resolves to the header that names a new session. */
  async openSession(): Promise<Record<string, string>> {
    const { headers } = await this.send({ body: INITIALIZE });
    return { 'mcp-session-id': `${headers['mcp-session-id']}` };
  }
}

export function expectProblem(response, status: number, detail: string | RegExp): void {
  expect(response.status).toBe(status);
  expect(response.headers['content-type']).toBe('application/problem+json');
  expect(JSON.parse(response.body)).toMatchObject({
    status,
    title: expect.any(String),
    detail: expect.stringMatching(detail),
  });
}
