import { once } from 'node:events';
import { type ClientOptions, WebSocket } from 'ws';

// biome-ignore lint/suspicious/noExplicitAny: frames are whatever the wire carried
export type Frame = any;

export function helloParams(overrides: object = {}): object {
  return {
    protocolVersion: '1.0.0',
    app: { id: 'raw', name: 'Raw', origin: 'http://localhost' },
    actions: [{ name: 'act', description: 'Acts', inputSchema: { type: 'object' } }],
    resources: [],
    capabilities: { streaming: true, subscriptions: true, sampling: true, elicitation: true },
    ...overrides,
  };
}

/** An app with no SDK, which sends exactly what a test tells it to and answers nothing by itself. */
export class RawApp {
  readonly frames: Frame[] = [];
  readonly closed: Promise<{ code: number; reason: string }>;
  readonly #taken = new Set<Frame>();
  #lastId = 0;

  private constructor(readonly socket: WebSocket) {
    socket.on('message', (data) => this.frames.push(JSON.parse(`${data}`)));
    socket.on('error', () => {});
    this.closed = new Promise((resolve) => {
      socket.on('close', (code, reason) => resolve({ code, reason: `${reason}` }));
    });
  }

  static async open(url: string, options?: ClientOptions): Promise<RawApp> {
    const app = new RawApp(new WebSocket(url, options));
    await once(app.socket, 'open');
    return app;
  }

  send(message: object): void {
    this.socket.send(JSON.stringify({ jsonrpc: '2.0', ...message }));
  }

  /** Resolves to the whole response, with its `result` or `error`. */
  request(method: string, params?: unknown): Promise<Frame> {
    const id = `raw-${++this.#lastId}`;
    this.send({ id, method, params });
    return this.next((frame) => frame.id === id);
  }

  hello(overrides?: object): Promise<Frame> {
    return this.request('tesseron/hello', helloParams(overrides));
  }

  resume({ sessionId, resumeToken }: Frame, overrides?: object): Promise<Frame> {
    return this.request('tesseron/resume', helloParams({ sessionId, resumeToken, ...overrides }));
  }

  /** The first matching frame that no earlier call returned. A string matches the method. */
  async next(wanted: string | ((frame: Frame) => boolean)): Promise<Frame> {
    const matches = typeof wanted === 'string' ? (frame: Frame) => frame.method === wanted : wanted;
    for (;;) {
      const frame = this.frames.find((each) => !this.#taken.has(each) && matches(each));
      if (frame) {
        this.#taken.add(frame);
        return frame;
      }
      await once(this.socket, 'message');
    }
  }

  /** Drops the socket with no goodbye, as a reload does. */
  async drop(): Promise<void> {
    this.socket.close();
    await this.closed;
  }
}
