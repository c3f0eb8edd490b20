import {
  NodeWebSocketTransport,
  ServerTesseronClient,
  TesseronErrorCode,
  TransportClosedError,
} from '@tesseron/server';
import { expect, onTestFinished, test, vi } from 'vitest';
import { freePort } from '../../../e2e/support/ports.js';
import { startSocketServer } from '../../../e2e/support/socket-server.js';

function createClient() {
  const client = new ServerTesseronClient().app({ id: 'jobs', name: 'Jobs' });
  onTestFinished(() => client.disconnect());
  return client;
}

const refusingWith = (status) =>
  startSocketServer({ verifyClient: (_, decide) => decide(false, status) });

// `localhost` may have two addresses, and Node then reports both failures as one error.
test.each(['127.0.0.1', 'localhost'])('says that no gateway is running on %s', async (host) => {
  const client = createClient();
  const url = `ws://${host}:${await freePort()}`;
  const error = await client.connect(url).catch((thrown) => thrown);
  expect(error.message).toContain(`WebSocket connection failed: ${url}. No gateway is running`);
  expect(error).toBeInstanceOf(TransportClosedError);
  expect(error.code).toBe(TesseronErrorCode.TransportClosed);
  expect(client.getState()).toEqual({ status: 'error', error });
});

test('names the flag when the gateway refuses the origin', async () => {
  const { url } = await refusingWith(403);
  await expect(createClient().connect(url)).rejects.toThrow('--allow-origin');
});

test('points to doctor when something else holds the port', async () => {
  const { url } = await refusingWith(404);
  await expect(createClient().connect(url)).rejects.toThrow(/404.*tesseron-mcp doctor/);
});

test('fails when the socket closes during the handshake', async () => {
  const { url, socket } = await startSocketServer();
  const failure = createClient()
    .connect(url)
    .catch((error) => error);
  const gateway = await socket;
  gateway.once('message', () => gateway.close(1000, 'shutting down'));
  expect(await failure).toBeInstanceOf(TransportClosedError);
  expect((await failure).message).toContain('shutting down');
});

test('does not retry a URL that can never work', async () => {
  const client = createClient();
  await expect(client.connect('not a url', { reconnect: true })).rejects.toThrow(
    'WebSocket connection failed: not a url',
  );
  expect(client.getState().status).toBe('error');
});

test('keeps the cause in its state while it retries', async () => {
  const client = createClient();
  const connecting = client.connect(`ws://127.0.0.1:${await freePort()}`, { reconnect: true });
  const failure = connecting.catch((error) => error);
  await expect.poll(() => client.getState().status).toBe('reconnecting');
  expect(client.getState().error.message).toContain('No gateway is running');
  await client.disconnect();
  expect(await failure).toBeInstanceOf(TransportClosedError);
});

test('lets go of the socket when the gateway never answers the close', async () => {
  const { url, socket } = await startSocketServer();
  const transport = new NodeWebSocketTransport(url);
  await transport.ready();
  (await socket).pause();
  const closed = new Promise((resolve) => transport.onClose(() => resolve('closed')));
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  transport.close();
  vi.advanceTimersByTime(1000);
  vi.useRealTimers();
  expect(await closed).toBe('closed');
});
