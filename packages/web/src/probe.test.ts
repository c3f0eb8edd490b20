import { WebTesseronClient } from '@tesseron/web';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { freePort } from '../../../e2e/support/ports.js';

afterEach(() => vi.unstubAllGlobals());

test.each([
  ['Firefox/140.0', 1],
  ['Chrome/156.0', 3],
])(
  '%s spends %i sockets on three attempts with no gateway, and then connects',
  async (userAgent, count) => {
    let sockets = 0;
    vi.stubGlobal('navigator', { userAgent });
    vi.stubGlobal('WebSocket', function counted(url) {
      sockets++;
      return new WebSocket(url);
    });
    const port = await freePort();
    const url = `ws://127.0.0.1:${port}`;
    const client = new WebTesseronClient().app({ id: 'shop', name: 'Shop' });
    onTestFinished(() => client.disconnect());
    for (let attempt = 0; attempt < 3; attempt++) {
      await expect(client.connect(url)).rejects.toThrow('No gateway may be running');
    }
    expect(sockets).toBe(count);

    const server = new WebSocketServer({ port, host: '127.0.0.1' });
    onTestFinished(() => server.close());
    server.on('connection', (socket) =>
      socket.once('message', () => socket.send('{"id":1,"result":{"protocolVersion":"1.0.0"}}')),
    );
    await new Promise((resolve) => server.once('listening', resolve));
    expect((await client.connect(url)).protocolVersion).toBe('1.0.0');
  },
);
