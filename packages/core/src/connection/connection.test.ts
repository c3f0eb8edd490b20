import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { TesseronClient, TimeoutError, TransportClosedError } from '../index.js';
import { FakeGateway, never, newClient, WELCOME } from '../testing/fake-gateway.test.helper.js';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

const resumable = (resumeToken, more) =>
  new FakeGateway({
    'tesseron/hello': { result: { ...WELCOME, resumeToken } },
    'tesseron/resume': { result: { ...WELCOME, resumeToken } },
    ...more,
  });
const methods = (gateway) => gateway.sent.map(({ method }) => method);

test('the state goes from a code to an agent, in frozen snapshots', async () => {
  const client = newClient();
  const gateway = new FakeGateway();
  const states = [client.getState()];
  client.subscribe((state) => states.push(state));
  expect(await client.connect(gateway)).toEqual(WELCOME);
  const agent = { id: 'a', name: 'A' };
  gateway.deliver({ method: 'tesseron/claimed', params: { agent, claimedAt: 1 } });
  expect(client.getWelcome()).not.toHaveProperty('claimCode');
  await client.disconnect();
  await client.disconnect();
  expect(states.map(({ status, claimCode, agent }) => [status, claimCode, agent])).toEqual([
    ['idle', undefined, undefined],
    ['connecting', undefined, undefined],
    ['open', 'ABCD-23', undefined],
    ['open', undefined, agent],
    ['closed', undefined, undefined],
  ]);
  expect(states.every(Object.isFrozen)).toBe(true);
  expect(methods(gateway)).toEqual(['tesseron/hello', 'tesseron/goodbye']);
});

test('connecting needs an app', async () => {
  await expect(new TesseronClient().connect(new FakeGateway())).rejects.toThrow('app(');
});

test.each([
  [{ error: { code: -32602, message: 'No' } }, -32602],
  [{ result: { ...WELCOME, protocolVersion: '2.0.0' } }, -32000],
  [{ result: null }, -32000],
  [undefined, -32002],
])('a handshake answered with %j closes the transport', async (answer, code) => {
  vi.useFakeTimers();
  const client = newClient();
  const gateway = new FakeGateway({ 'tesseron/hello': answer });
  const outcome = client.connect(gateway).catch((error) => error);
  await vi.advanceTimersByTimeAsync(10_000);
  expect(await outcome).toMatchObject({ code });
  expect([gateway.closed, client.getState().status]).toEqual([true, 'error']);
});

test('overlapping calls leave one live connection', async () => {
  const client = newClient();
  client.action('act').handler(() => 1);
  const [slow, fast] = [new FakeGateway({ 'tesseron/hello': undefined }), new FakeGateway()];
  const [first] = await Promise.allSettled([
    client.connect(slow),
    client.connect(fast),
    client.connect(fast),
  ]);
  expect(first.reason).toBeInstanceOf(TransportClosedError);
  slow.deliver({ id: 1, result: { ...WELCOME, claimCode: 'LATE-99' } });
  slow.drop();
  expect([slow.closed, fast.closed, client.getState().claimCode]).toEqual([true, false, 'ABCD-23']);
  expect(methods(fast)).toEqual(['tesseron/hello']);
});

test('what is registered during the handshake follows the welcome', async () => {
  const client = newClient();
  const gateway = new FakeGateway({ 'tesseron/hello': undefined });
  const connected = client.connect(gateway);
  await expect.poll(() => methods(gateway)).toEqual(['tesseron/hello']);
  client.action('late').handler(() => 1);
  await new Promise(setImmediate);
  gateway.deliver({ id: 1, result: WELCOME });
  await connected;
  expect(gateway.paramsOf('actions/list_changed')).toMatchObject([{ actions: [{ name: 'late' }] }]);
});

test.each(['disconnect', 'drop', 'broken send'])(
  'a %s aborts handlers and their questions',
  async (how) => {
    const client = newClient();
    const gateway = new FakeGateway();
    const reasons = [];
    client.action('quick').handler(() => 1);
    client.action('ask').handler(async (_, ctx) => {
      reasons.push(await ctx.sample({ prompt: 'p' }).catch((error) => error), ctx.signal.reason);
    });
    await client.connect(gateway);
    gateway.invoke('ask');
    await expect.poll(() => methods(gateway)).toContain('sampling/request');
    if (how === 'disconnect') await client.disconnect();
    else if (how === 'drop') gateway.drop();
    else {
      vi.spyOn(gateway, 'send').mockImplementation(() => JSON.parse('broken'));
      gateway.invoke('quick');
    }
    await expect
      .poll(() => reasons)
      .toEqual([expect.any(TransportClosedError), expect.any(TransportClosedError)]);
    expect([gateway.closed, client.getState().status]).toEqual([true, 'closed']);
  },
);

test('a listener that throws disturbs nothing', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  const client = newClient();
  const remove = client.subscribe(() => JSON.parse('broken'));
  await client.connect(new FakeGateway());
  remove();
  expect([client.getState().status, logged.mock.calls.length]).toEqual(['open', 2]);
});

describe('resume', () => {
  async function dropped(options) {
    const client = newClient();
    const first = resumable('t1');
    await client.connect(first, options);
    first.drop();
    return client;
  }

  test('presents the newest token', async () => {
    const client = await dropped();
    const [second, third] = [resumable('t2'), resumable('t3')];
    await client.connect(second);
    await client.connect(third);
    expect([second, third].map(({ sent }) => sent)).toMatchObject([
      [
        {
          method: 'tesseron/resume',
          params: { sessionId: 's1', resumeToken: 't1', app: { id: 'shop' } },
        },
      ],
      [{ method: 'tesseron/resume', params: { resumeToken: 't2' } }],
    ]);
  });

  test.each([-32011, -32601])('refused with %i falls back to a hello', async (code) => {
    const gateway = resumable('t2', { 'tesseron/resume': { error: { code, message: 'No' } } });
    await (await dropped()).connect(gateway);
    expect(methods(gateway)).toEqual(['tesseron/resume', 'tesseron/hello']);
  });

  test('is off after a disconnect, and with resume: false', async () => {
    const left = await dropped();
    await left.disconnect();
    const gateways = [resumable('a'), resumable('b')];
    await left.connect(gateways[0]);
    await (await dropped()).connect(gateways[1], { resume: false });
    expect(gateways.flatMap(methods)).toEqual(['tesseron/hello', 'tesseron/hello']);
  });

  test("uses the app's own store, and goes on if that fails", async () => {
    vi.spyOn(console, 'error').mockImplementation(() => {});
    const save = vi.fn();
    const gateway = resumable('t2');
    const load = async () => ({ sessionId: 's1', resumeToken: 't1' });
    await newClient().connect(gateway, { resume: { load, save, clear() {} } });
    expect(save.mock.calls).toEqual([[{ sessionId: 's1', resumeToken: 't2' }]]);
    const failing = { load: () => Promise.reject(new Error('x')), save, clear() {} };
    await expect(newClient().connect(resumable('t3'), { resume: failing })).resolves.toBeDefined();
  });

  test('a released app says hello again on the same transport', async () => {
    const client = newClient();
    const gateway = resumable('t1');
    await client.connect(gateway);
    gateway.answers['tesseron/hello'] = { result: { ...WELCOME, claimCode: 'NEWC-23' } };
    gateway.deliver({ method: 'tesseron/released' });
    await expect.poll(() => client.getState().claimCode).toBe('NEWC-23');
    expect(methods(gateway)).toEqual(['tesseron/hello', 'tesseron/hello']);
  });
});

describe('reconnect', () => {
  function dialling(open, options) {
    vi.useFakeTimers();
    class Dialler extends TesseronClient {
      connect() {
        return this.dial('url', open, { reconnect: true, ...options });
      }
    }
    const client = new Dialler().app({ id: 'shop', name: 'Shop' });
    onTestFinished(() => client.disconnect());
    return { client, outcome: client.connect().catch((error) => error) };
  }
  const unreachable = () =>
    Object.assign(new FakeGateway(), { ready: () => Promise.reject(new Error('Refused')) });

  test('backs off with jitter up to 30 s, and resolves at the first welcome', async () => {
    const open = vi.fn(unreachable);
    const { client, outcome } = dialling(open);
    await vi.advanceTimersByTimeAsync(0);
    const waits = [];
    for (let attempt = 0; attempt < 14; attempt++) {
      waits.push(client.getState().reconnectsAt - Date.now());
      await vi.advanceTimersToNextTimerAsync();
    }
    expect(waits[0]).toBeLessThanOrEqual(100);
    expect(waits.slice(-4).every((wait) => wait >= 15_000 && wait <= 30_000)).toBe(true);
    expect(new Set(waits.slice(-4)).size).toBeGreaterThan(1);
    expect(client.getState()).toMatchObject({
      status: 'reconnecting',
      error: { message: 'Refused' },
    });
    open.mockImplementation(() => new FakeGateway());
    client.reconnectNow();
    expect(await outcome).toEqual(WELCOME);
  });

  test('dials at once after a drop, but not in a tight loop', async () => {
    const open = vi.fn(() => resumable('t'));
    const { client } = dialling(open);
    const waits = [];
    for (let drop = 0; drop < 8; drop++) {
      await vi.advanceTimersByTimeAsync(100);
      open.mock.results.at(-1).value.drop();
      waits.push(client.getState().reconnectsAt - Date.now());
    }
    expect(waits[0]).toBe(0);
    expect(waits.at(-1)).toBeGreaterThan(0);
  });

  test('gives up a transport that never opens, and tries another', async () => {
    const open = vi.fn(() => Object.assign(new FakeGateway(), { ready: never }));
    const { client } = dialling(open);
    await vi.advanceTimersByTimeAsync(10_100);
    expect(client.getState().error).toBeInstanceOf(TimeoutError);
    expect(open).toHaveBeenCalledTimes(2);
  });

  test('stops at an abort, a disconnect or another major version', async () => {
    const controller = new AbortController();
    const aborted = dialling(unreachable, { signal: controller.signal });
    const left = dialling(unreachable);
    const mismatched = dialling(
      () => new FakeGateway({ 'tesseron/hello': { error: { code: -32000, message: 'x' } } }),
    );
    await vi.advanceTimersByTimeAsync(500);
    controller.abort(new Error('Enough'));
    await left.client.disconnect();
    expect(await Promise.all([aborted.outcome, left.outcome, mismatched.outcome])).toMatchObject([
      { message: 'Enough' },
      { code: -32010 },
      { code: -32000 },
    ]);
    expect(vi.getTimerCount()).toBe(0);
  });
});
