import { randomUUID } from 'node:crypto';
import { EventEmitter, on, once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import type { ModelApi, ModelRequest, Reply, ToolCall } from './model-api.js';

interface Turn extends ModelRequest {
  /** The whole request, as JSON. */
  body: string;
  response: ServerResponse;
}

/**
 * A server in place of a model. It holds each request of the agent until the test says what the
 * model does next, so a test reads as the model's side of the conversation.
 */
export class ScriptedModel {
  readonly #server = createServer((request, response) => {
    this.#serve(request, response).catch((error) => this.fail(error));
  });
  readonly #arrivals = new EventEmitter();
  readonly #turns = on(this.#arrivals, 'turn');
  #turn: Turn | undefined;
  #failure: Error | undefined;

  constructor(
    private readonly api: ModelApi,
    private readonly lastRequestFile: string,
  ) {}

  /** Resolves to the base URL. */
  async listen(): Promise<string> {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  /** The request that waits for a reply. */
  async request(): Promise<Turn> {
    if (!this.#failure) this.#turn ??= (await this.#turns.next()).value?.[0];
    if (this.#failure || !this.#turn) throw this.#failure;
    return this.#turn;
  }

  /** Has the agent run one of its tools. Resolves to the text that the model is sent for it. */
  async use(name: string, input: ToolCall['input']): Promise<string> {
    const id = `call_${randomUUID().replaceAll('-', '')}`;
    await this.reply({ id, name, input });
    const result = (await this.request()).resultOf(id);
    if (result === undefined) throw new Error(`The model was sent no result for ${name}.`);
    return result;
  }

  async reply(reply: Reply): Promise<void> {
    const { response } = await this.request();
    this.#turn = undefined;
    this.#stream(response, reply);
  }

  /** Makes every wait for a request reject, now and later. */
  fail(error: Error): void {
    this.#failure ??= error;
    this.#arrivals.emit('turn');
  }

  close(): void {
    this.#server.close().closeAllConnections();
  }

  async #serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const body = await text(request);
    const [path = ''] = (request.url ?? '').split('?');
    if (!this.api.streamPath.test(path)) {
      response.setHeader('content-type', 'application/json');
      response.end(JSON.stringify(this.api.otherAnswer(body)));
      return;
    }
    const sent = this.api.read(JSON.parse(body) as never);
    response.writeHead(200, { 'content-type': 'text/event-stream' }).flushHeaders();
    // With no tools it is a side request, as for the conversation's title.
    if (!sent.tools.length) return this.#stream(response, { text: 'A title' });
    writeFileSync(this.lastRequestFile, body);
    this.#arrivals.emit('turn', { ...sent, body, response });
  }

  #stream(response: ServerResponse, reply: Reply): void {
    for (const event of this.api.events(reply)) {
      if ('type' in event) response.write(`event: ${event.type}\n`);
      response.write(`data: ${JSON.stringify(event)}\n\n`);
    }
    response.end();
  }
}
