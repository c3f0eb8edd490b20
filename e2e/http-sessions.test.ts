import { text } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import { CancelledError } from '@tesseron/server';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { liveResource } from './behaviour/samples.js';
import { deferred, never, pair, useApp } from './support/fixtures.js';
import { expectProblem, INITIALIZE, Served } from './support/http.js';

const ping = (served, headers) => served.send({ body: { id: 'ping', method: 'ping' }, headers });
const calling = (name, id = 7) => ({ id, method: 'tools/call', params: { name } });

describe('clients that share the token', () => {
  let served: Served;
  beforeAll(async () => {
    served = await Served.start();
  });
  afterAll(() => served.gateway.stop());

  /** Pairs an app whose action `wait` never returns. `started` resolves to its signal. */
  async function pairWaitingApp(id) {
    const app = useApp(id);
    const started = deferred<AbortSignal>();
    app.action('wait').handler((_input, { signal }) => {
      started.resolve(signal);
      return never();
    });
    await pair(await served.useAgent(), app);
    return { app, started };
  }

  test('a pairing outlives its session, and each call speaks for its own client', async () => {
    const app = useApp('shop');
    app.action('who').handler((_input, ctx) => [ctx.agent.name, ctx.agentCapabilities.sampling]);
    const first = await served.useAgent({ name: 'first' });
    await pair(first, app);
    await first.client.transport.terminateSession();
    await first.client.close();

    const older = await served.useAgent({ name: 'older', onSample: () => '' });
    const newer = await served.useAgent({ name: 'newer', era: 'modern' });
    expect(await older.toolNames()).toContain('shop__who');
    const replies = await Promise.all([older.call('shop__who'), newer.invoke('shop', 'who')]);
    expect(replies.map(({ value }) => value)).toEqual([
      ['older', true],
      ['newer', false],
    ]);
  });

  test('an update goes to those who subscribed, and to no other session', async () => {
    const app = useApp('stock');
    const [tea, mugs] = ['tea', 'mugs'].map((name) => liveResource(app, name, 0));
    const [one, other] = [await served.useAgent(), await served.useAgent()];
    await pair(one, app);
    await one.subscribe('tesseron://stock/tea');
    await other.subscribe('tesseron://stock/mugs');
    tea.set(1);
    mugs.set(1);
    await expect
      .poll(() => one.heard('resources/updated'))
      .toEqual([{ uri: 'tesseron://stock/tea' }]);
    await expect
      .poll(() => other.heard('resources/updated'))
      .toEqual([{ uri: 'tesseron://stock/mugs' }]);
  });

  test('ending a session cancels its calls and ends its subscriptions', async () => {
    const { app, started } = await pairWaitingApp('ended');
    const cart = liveResource(app, 'cart', 0);
    const headers = await served.openSession();
    const body = { id: 1, method: 'resources/subscribe', params: { uri: 'tesseron://ended/cart' } };
    await expect.poll(() => served.send({ body, headers }).then(() => cart.subscriptions)).toBe(1);
    await served.open({ body: calling('ended__wait'), headers });
    const signal = await started;

    expect((await served.send({ method: 'DELETE', headers })).status).toBe(200);
    await expect.poll(() => signal.reason).toBeInstanceOf(CancelledError);
    await expect.poll(() => cart.subscriptions).toBe(0);
    expectProblem(await ping(served, headers), 404, 'pairings are kept');
  });

  test("a cancelled call's stream ends, with no reply", async () => {
    const { started } = await pairWaitingApp('cancelled');
    const headers = await served.openSession();
    const stream = await served.open({ body: calling('cancelled__wait'), headers });
    await started;
    const body = { method: 'notifications/cancelled', params: { requestId: 7 } };
    await served.send({ body, headers });
    expect(await text(stream)).not.toContain('data:');
  });

  test("cancelling one call of a batch leaves the other's reply", async () => {
    const { app, started } = await pairWaitingApp('batch');
    const finish = deferred<string>();
    app.action('slow').handler(() => finish);
    const agent = await served.useAgent();
    await expect.poll(() => agent.toolNames()).toContain('batch__slow');
    const headers = await served.openSession();
    const batch = [calling('batch__wait', 7), calling('batch__slow', 8)];
    const body = JSON.stringify(batch.map((call) => ({ jsonrpc: '2.0', ...call })));
    const stream = await served.open({ body, headers });
    const signal = await started;
    const cancel = { method: 'notifications/cancelled', params: { requestId: 7 } };
    await served.send({ body: cancel, headers });
    await expect.poll(() => signal.aborted).toBe(true);
    finish.resolve('finished');
    expect(await text(stream)).toContain('finished');
  });
});

test('an idle session ends, and one with an open stream does not', async () => {
  const served = await Served.use(['--session-idle-ms', '200']);
  // On a busy machine a session can expire before its stream opens.
  const listening = await vi.waitUntil(
    async () => {
      const headers = await served.openSession();
      return (await served.open({ headers })).statusCode === 200 && headers;
    },
    { timeout: 15_000 },
  );
  const idle = await served.openSession();
  // Asking is itself activity, so each look comes after a whole idle time.
  const statusLater = () => delay(250).then(async () => (await ping(served, idle)).status);
  await expect.poll(statusLater).toBe(404);
  expect((await ping(served, listening)).status).toBe(200);
});

test('at the limit the longest idle session makes room, and busy ones never do', async () => {
  const served = await Served.use(['--max-sessions', '2']);
  const [first, second] = [await served.openSession(), await served.openSession()];
  await ping(served, first);
  const third = await served.openSession();
  expect((await ping(served, second)).status).toBe(404);

  for (const headers of [first, third]) await served.open({ headers });
  const refusal = await served.send({ body: INITIALIZE });
  expectProblem(refusal, 503, '--max-sessions');
  expect(refusal.headers['retry-after']).toMatch(/^\d+$/);
  expect((await ping(served, first)).status).toBe(200);
  expect(await (await served.useAgent({ era: 'modern' })).toolNames()).toHaveLength(6);
});
