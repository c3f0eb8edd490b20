import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { HEARTBEAT_MS } from '@tesseron/core/internal';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { AppSocket } from '../../packages/mcp/src/sockets/app-socket.js';
import { pair, useApp } from '../support/fixtures.js';
import { startSocketServer } from '../support/socket-server.js';
import { useEmbeddedAgent } from './support/embedded-agent.js';
import { helloRaw, useRawApp } from './support/raw.js';

beforeEach(() => vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] }));
afterEach(() => vi.useRealTimers());

/** A port forward whose connections so far can stop carrying anything, with no close. */
async function useForward(port) {
  const sockets = [];
  const server = createServer((near) => {
    const far = connect(port, '127.0.0.1');
    for (const socket of [near, far]) sockets.push(socket.on('error', () => {}));
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  const fallSilent = () => sockets.map((socket) => socket.unpipe());
  return { url: `ws://127.0.0.1:${server.address().port}`, fallSilent };
}

test('an idle app notices a socket that died in silence, and resumes on another', async () => {
  const agent = await useEmbeddedAgent();
  const forward = await useForward(agent.port);
  const app = useApp();
  app.action('count').handler(() => 3);
  await pair({ url: forward.url, claim: (code) => agent.claim(code) }, app);

  forward.fallSilent();
  vi.advanceTimersByTime(4 * HEARTBEAT_MS);
  expect(app.getState().error.message).toContain('The gateway stopped answering');
  await new Promise((resolve) => app.subscribe(({ agent }) => agent && resolve()));
  expect((await agent.call('shop__count')).value).toBe(3);
});

test('a gateway that knows no ping counts as alive by its refusal', async () => {
  const { url, socket } = await startSocketServer();
  const app = useApp();
  const connecting = app.connect(url);
  const gateway = await socket;
  const reply = async (outcome) => {
    const { id, method } = JSON.parse((await once(gateway, 'message'))[0]);
    gateway.send(JSON.stringify({ jsonrpc: '2.0', id, ...outcome }));
    return method;
  };
  await reply({ result: { protocolVersion: '1.0.0' } });
  await connecting;

  for (let round = 0; round < 3; round++) {
    vi.advanceTimersByTime(3 * HEARTBEAT_MS);
    expect(await reply({ error: { code: -32601, message: 'Unknown.' } })).toBe('tesseron/ping');
    // The pong shows that the app has read the refusal.
    gateway.ping();
    await once(gateway, 'pong');
  }
  expect(app.getState().status).toBe('open');
});

test('an app may ping for as long as it waits for a claim', async () => {
  const agent = await useEmbeddedAgent();
  const { app, welcome } = await helloRaw(agent.url);
  for (let id = 0; id < 1100; id++) app.send({ id, method: 'tesseron/ping' });
  expect((await app.request('tesseron/ping')).result).toBeNull();
  expect((await agent.claim(welcome.claimCode)).isError).toBeUndefined();
});

test('a gateway that has stopped reading still shows that it is there', async () => {
  const { url, server } = await startSocketServer();
  const accepted = once(server, 'connection');
  const app = await useRawApp(url);
  const [ws, { socket: stream }] = await accepted;
  const limits = { maxBacklogBytes: 1e6, maxFrameBytes: 1e6 };
  const socket = new AppSocket(ws, stream, undefined, limits, () => {});
  socket.setPaused(true);
  vi.advanceTimersByTime(HEARTBEAT_MS);
  await app.next('tesseron/heartbeat');
  socket.setPaused(false);
  expect(vi.getTimerCount()).toBe(0);
});
