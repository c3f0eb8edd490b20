import { WebTesseronClient } from '@tesseron/web';
import { Storage } from 'happy-dom';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { freePort } from '../../../e2e/support/ports.js';
import { startSocketServer } from '../../../e2e/support/socket-server.js';

beforeEach(() => {
  vi.stubGlobal('WebSocket', WebSocket);
  vi.stubGlobal('sessionStorage', new Storage());
  vi.stubGlobal('document', Object.assign(new EventTarget(), { visibilityState: 'visible' }));
});
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

function createClient() {
  const client = new WebTesseronClient().app({ id: 'shop', name: 'Shop' });
  onTestFinished(() => client.disconnect());
  return client;
}

const reaches = (client, status) =>
  new Promise((resolve) => client.subscribe((state) => state.status === status && resolve()));

/** Welcomes every hello as a new session, and every resume as the session it names. */
async function startWelcomer() {
  const { url, server } = await startSocketServer();
  let sessions = 0;
  server.on('connection', (socket) =>
    socket.once('message', (data) => {
      const { id, params } = JSON.parse(data);
      const { sessionId = `session-${++sessions}` } = params;
      const result = { protocolVersion: '1.0.0', sessionId, resumeToken: 'token' };
      socket.send(JSON.stringify({ jsonrpc: '2.0', id, result }));
    }),
  );
  const drop = (...clients) => {
    for (const socket of server.clients) socket.terminate();
    return Promise.all(clients.map((client) => reaches(client, 'closed')));
  };
  return { url, drop };
}

test('dials the default gateway when given no URL', async () => {
  vi.stubGlobal('WebSocket', function refuse() {
    throw Error('Insecure.');
  });
  await expect(createClient().connect()).rejects.toThrow(
    /^WebSocket connection failed: ws:\/\/localhost:7475\. Insecure\./,
  );
});

test('two clients in one page each resume their own session', async () => {
  const { url, drop } = await startWelcomer();
  const [one, two] = [createClient(), createClient()];
  await one.connect(url);
  await two.connect(url);
  await drop(one, two);
  expect((await two.connect(url)).sessionId).toBe('session-2');
  expect((await one.connect(url)).sessionId).toBe('session-1');

  await one.disconnect();
  expect(two.getState().status).toBe('open');
  expect(sessionStorage.length).toBe(1);
});

test('a new client takes up the pairing of one that was dropped', async () => {
  const { url, drop } = await startWelcomer();
  const [old, fresh] = [createClient(), createClient()];
  await old.connect(url);
  await drop(old);
  expect((await fresh.connect(url)).sessionId).toBe('session-1');
  await old.disconnect();
  expect(sessionStorage.length).toBe(1);
});

test('never offers one gateway’s token to another', async () => {
  const [here, there] = [await startWelcomer(), await startWelcomer()];
  await createClient().connect(here.url);
  const client = createClient();
  expect((await client.connect(here.url)).sessionId).toBe('session-2');
  expect((await client.connect(there.url)).sessionId).toBe('session-1');
});

test('resumes with no storage at all', async () => {
  vi.stubGlobal('sessionStorage', undefined);
  const { url, drop } = await startWelcomer();
  const client = createClient();
  await client.connect(url);
  await drop(client);
  expect((await client.connect(url)).sessionId).toBe('session-1');
});

test('stores nothing with resume: false', async () => {
  const { url } = await startWelcomer();
  await createClient().connect(url, { resume: false });
  expect(sessionStorage.length).toBe(0);
});

test('retries at once when the tab is shown, and not when it is hidden', async () => {
  const url = `ws://127.0.0.1:${await freePort()}`;
  // With the back-off timer frozen, only the event can cause another dial.
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const client = createClient();
  const retry = vi.spyOn(client, 'reconnectNow');
  const become = (visibilityState) =>
    Object.assign(document, { visibilityState }).dispatchEvent(new Event('visibilitychange'));
  client.connect(url, { reconnect: true }).catch(() => {});
  await reaches(client, 'reconnecting');

  become('hidden');
  expect(retry).not.toHaveBeenCalled();
  become('visible');
  await reaches(client, 'reconnecting');

  await client.disconnect();
  become('visible');
  expect(retry).toHaveBeenCalledOnce();
});
