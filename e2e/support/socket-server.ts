import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';
import { type ServerOptions, type WebSocket, WebSocketServer } from 'ws';

export interface SocketServer {
  url: string;
  server: WebSocketServer;
  /** The first socket that connects. */
  socket: Promise<WebSocket>;
}

/** A bare WebSocket server on a free port, for the rest of the test. */
export async function startSocketServer(options?: ServerOptions): Promise<SocketServer> {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0, ...options });
  onTestFinished(() => {
    for (const socket of server.clients) socket.terminate();
    server.close();
  });
  await once(server, 'listening');
  return {
    url: `ws://127.0.0.1:${(server.address() as AddressInfo).port}`,
    server,
    socket: new Promise((resolve) => server.once('connection', resolve)),
  };
}
