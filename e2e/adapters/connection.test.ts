// @vitest-environment happy-dom
import { once } from 'node:events';
import { JsonRpcDispatcher } from '@tesseron/core/internal';
import { PROTOCOL_VERSION, TesseronErrorCode, WebTesseronClient } from '@tesseron/web';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocketServer } from 'ws';
import { FRAMEWORKS } from './bundle.js';
import { action, connection } from './scene.js';
import { stageFor } from './stage.js';

/** Welcomes every app on a real socket, and records what it hears. */
async function startGreeter(protocolVersion = PROTOCOL_VERSION) {
  const server = new WebSocketServer({ port: 0, host: '127.0.0.1' });
  await once(server, 'listening');
  const heard: string[] = [];
  const hellos = [];
  server.on('connection', (socket) => {
    heard.push('socket');
    const peer = new JsonRpcDispatcher((message) => socket.send(JSON.stringify(message)));
    socket.on('message', (data) => peer.receive(JSON.parse(String(data))));
    peer.onNotification('tesseron/goodbye', () => void heard.push('goodbye'));
    peer.on('tesseron/hello', (hello) => {
      hellos.push(hello);
      return { sessionId: 's', protocolVersion, capabilities: {}, claimCode: 'ABCD-EF' };
    });
  });
  const drop = () => {
    for (const socket of server.clients) socket.terminate();
  };
  onTestFinished(() => {
    drop();
    server.close();
  });
  return { url: `ws://127.0.0.1:${server.address().port}`, heard, hellos, drop };
}

/** Runs `change`, then lets far more time pass than an unused connection is kept for. */
async function andAnHourLater(change) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  await change();
  await vi.advanceTimersByTimeAsync(3_600_000);
  vi.useRealTimers();
}

afterEach(() => void vi.restoreAllMocks());

describe.each(FRAMEWORKS)('useConnection in %s', (framework) => {
  const mount = stageFor(framework);

  function newClient() {
    const client = new WebTesseronClient().app({ id: 'notes', name: 'Notes' });
    onTestFinished(() => client.disconnect());
    return client;
  }

  /** One component for each key. Only `a` names the gateway. */
  async function show(url, keys = ['a'], client = newClient()) {
    const app = await mount({
      client,
      state: { url, keys },
      parts: ({ url, keys, enabled }) => [
        ...keys.map((key) => connection({ url: key === 'a' ? url : undefined, enabled }, { key })),
        action('count', { handler() {} }),
      ],
    });
    return { app, client };
  }

  async function showOpen(keys = ['a']) {
    const gateway = await startGreeter();
    const { app, client } = await show(gateway.url, keys);
    await expect.poll(app.statuses).toEqual(keys.map(() => 'open'));
    return { app, client, gateway };
  }

  test('shares one socket, whose hello lists the actions, until the last one goes', async () => {
    const { app, client, gateway } = await showOpen(['b', 'a', 'c']);
    expect(gateway.hellos).toMatchObject([{ actions: [{ name: 'count' }] }]);
    await app.set({ keys: ['b', 'd'] });
    await andAnHourLater(() => app.set({ keys: ['d'] }));
    expect([client.getState().claimCode, gateway.heard]).toEqual(['ABCD-EF', ['socket']]);
    app.unmount();
    await expect.poll(() => gateway.heard).toEqual(['socket', 'goodbye']);
  });

  test('survives a remount, as in a hot update', async () => {
    const { app, client, gateway } = await showOpen();
    await andAnHourLater(async () => {
      app.unmount();
      await show(gateway.url, ['a'], client);
    });
    expect([client.getState().status, gateway.heard]).toEqual(['open', ['socket']]);
  });

  test('reconnects after a drop', async () => {
    const { app, gateway } = await showOpen();
    gateway.drop();
    await expect.poll(() => gateway.hellos.length).toBe(2);
    await expect.poll(app.statuses).toEqual(['open']);
  });

  test('follows enabled and url', async () => {
    const { app, gateway } = await showOpen();
    await app.set({ enabled: false });
    await expect.poll(app.statuses).toEqual(['closed']);
    await app.set({ enabled: true });
    await expect.poll(app.statuses).toEqual(['open']);
    const other = await startGreeter();
    await app.set({ url: other.url });
    await expect.poll(() => other.hellos.length).toBe(1);
    await expect.poll(() => gateway.heard).toEqual(['socket', 'goodbye', 'socket', 'goodbye']);
  });

  test.each(['before', 'after'])('leaves a connection that the app opened %s', async (when) => {
    const gateway = await startGreeter();
    const client = newClient();
    if (when === 'before') await client.connect(gateway.url);
    const { app } = await show(gateway.url, ['a'], client);
    await expect.poll(app.statuses).toEqual(['open']);
    if (when === 'after') await client.connect(gateway.url);
    await andAnHourLater(app.unmount);
    expect([client.getState().status, gateway.heard]).toEqual(['open', ['socket']]);
  });

  test("does not undo the person's disconnect when another component mounts", async () => {
    const { app, client } = await showOpen();
    await client.disconnect();
    await andAnHourLater(() => app.set({ keys: ['a', 'b'] }));
    await expect.poll(app.statuses).toEqual(['closed', 'closed']);
  });

  test('shows a refusal in the state, with no unhandled rejection', async () => {
    const { app, client } = await show((await startGreeter('2.0.0')).url);
    await expect.poll(app.statuses).toEqual(['error']);
    expect(client.getState().error.code).toBe(TesseronErrorCode.ProtocolMismatch);
  });

  test('reports an app that has not been named', async () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    await show((await startGreeter()).url, ['a'], new WebTesseronClient());
    await expect.poll(() => String(logged.mock.calls)).toContain('Call app(');
  });
});
