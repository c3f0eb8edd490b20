import type { Socket } from 'node:net';
import { invalidParams, isHostedUrl, messageOf, SocketTransport } from '@tesseron/core/internal';
import type { ClientOptions } from 'ws';
import WebSocket from './ws.cjs';

// By default a gateway that never answers the close keeps the process alive for 30 s.
const SOCKET_OPTIONS: ClientOptions & { closeTimeout: number } = { closeTimeout: 1000 };

/**
 * A transport over a `ws` socket. It dials as soon as it is made.
 *
 * @example
 * await tesseron.connect(new NodeWebSocketTransport('ws://localhost:7475'));
 */
export class NodeWebSocketTransport extends SocketTransport {
  #stream: Socket | undefined;
  #sentThisTick = 0;

  constructor(url: string) {
    const socket = openSocket(url);
    super(url, socket, (event) => explainFailure(event, url));
    socket.once('upgrade', (response) => {
      this.#stream = response.socket;
    });
  }

  /** A tick's first message goes out at once, and the rest of a burst in one more system call. */
  override send(message: unknown, text?: string): void {
    if (this.#sentThisTick++ === 1) this.#stream?.cork();
    try {
      super.send(message, text);
    } finally {
      if (this.#sentThisTick === 1) process.nextTick(this.#flush);
    }
  }

  override close(reason?: string): void {
    // Now, in case the process exits before the next tick.
    this.#flush();
    super.close(reason);
  }

  readonly #flush = (): void => {
    this.#sentThisTick = 0;
    this.#stream?.uncork();
  };
}

function openSocket(url: string): InstanceType<typeof WebSocket> {
  try {
    return new WebSocket(url, SOCKET_OPTIONS);
  } catch (cause) {
    throw invalidParams(`WebSocket connection failed: ${url}. ${messageOf(cause)}`);
  }
}

function explainFailure(event: unknown, url: string): string {
  const { error } = event as { error?: NodeJS.ErrnoException };
  const cause = error?.message || error?.code || 'The socket closed';
  if (isHostedUrl(url) && !cause.endsWith(' 403')) {
    return `${cause}. Check the URL, and that the hosted gateway is running.`;
  }
  if (error?.code === 'ECONNREFUSED') {
    return 'No gateway is running there: start your agent with tesseron-mcp added.';
  }
  return cause.endsWith(' 403')
    ? 'The gateway refused this origin: start it with --allow-origin.'
    : `${cause}. Check that the URL is a Tesseron gateway's; tesseron-mcp doctor shows who holds the port.`;
}
