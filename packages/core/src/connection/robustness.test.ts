import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { TesseronClient, TransportClosedError } from '../index.js';
import { FakeGateway, never, newClient, WELCOME } from '../testing/fake-gateway.test.helper.js';

afterEach(() => vi.useRealTimers());

const welcoming = (more) =>
  new FakeGateway({ 'tesseron/hello': { result: { ...WELCOME, ...more } } });

function once(client, status, react) {
  const remove = client.subscribe((state) => {
    if (state.status !== status) return;
    remove();
    react();
  });
}

function statusesOf(client) {
  const statuses = [];
  client.subscribe(({ status }) => statuses.push(status));
  return statuses;
}

describe('app code that connects or disconnects from a callback', () => {
  test('leaves later listeners on the newest state', async () => {
    const client = newClient();
    once(client, 'open', () => client.disconnect());
    const statuses = statusesOf(client);
    await expect(client.connect(new FakeGateway())).rejects.toThrow(TransportClosedError);
    expect(statuses).toEqual(['connecting', 'closed']);
  });

  test('leaves one live connection', async () => {
    const client = newClient();
    const gateways = [new FakeGateway(), new FakeGateway(), new FakeGateway()];
    await client.connect(gateways[0]);
    const calls = [];
    once(client, 'connecting', () => calls.push(client.connect(gateways[2])));
    calls.push(client.connect(gateways[1]));
    await Promise.allSettled(calls);
    expect(gateways.map(({ closed }) => closed)).toEqual([true, true, false]);
  });

  test('can stop a connection that is replacing another', async () => {
    const client = newClient();
    await client.connect(new FakeGateway());
    once(client, 'connecting', () => client.disconnect());
    await expect(client.connect(new FakeGateway())).rejects.toThrow(TransportClosedError);
    expect(client.getState().status).toBe('closed');
  });

  test('does not have its state overwritten by the connection that ended', async () => {
    const client = newClient();
    const gateway = new FakeGateway();
    let again: unknown;
    client.resource('cart').subscribe(() => () => {
      again = client.connect(new FakeGateway());
    });
    await client.connect(gateway);
    await gateway.request('resources/subscribe', { name: 'cart', subscriptionId: 'a' });
    const statuses = statusesOf(client);
    await client.disconnect();
    await again;
    expect(statuses).toEqual(['connecting', 'open']);
  });
});

test('replacing a connection reports connecting once', async () => {
  const client = newClient();
  await client.connect(new FakeGateway());
  const statuses = statusesOf(client);
  await client.connect(new FakeGateway());
  expect(statuses).toEqual(['connecting', 'open']);
});

test.each([
  ['closes in the tick of connect()', {}, (gateway) => gateway.drop()],
  ['is closed already', { onClose: (handler) => handler() }, () => {}],
  ['fails to open and gives no reason', { ready: () => Promise.reject() }, () => {}],
])('a transport that %s fails connect() at once', async (_, overrides, then) => {
  vi.useFakeTimers();
  const client = newClient();
  const gateway = Object.assign(new FakeGateway({ 'tesseron/hello': undefined }), overrides);
  const connected = client.connect(gateway);
  then(gateway);
  await expect(connected).rejects.toThrow(TransportClosedError);
  expect([client.getState().status, vi.getTimerCount()]).toEqual(['error', 0]);
});

test('an abort with no usable reason still ends connect()', async () => {
  const controller = new AbortController();
  const connected = newClient().connect(new FakeGateway(), { signal: controller.signal });
  controller.abort(null);
  await expect(connected).rejects.toMatchObject({ code: -32001 });
});

describe('disconnect() leaves no timer', () => {
  test.each([
    ['a transport', { ready: never }, undefined],
    ['a store', {}, { load: never, save() {}, clear() {} }],
  ])('while it waits for %s', async (_, overrides, resume) => {
    vi.useFakeTimers();
    const client = newClient();
    client.connect(Object.assign(new FakeGateway(), overrides), { resume }).catch(() => {});
    await vi.advanceTimersByTimeAsync(1);
    await client.disconnect();
    expect(vi.getTimerCount()).toBe(0);
  });

  test.each(['resources/read', 'prompts/get'])('for a %s that never returns', async (method) => {
    vi.useFakeTimers();
    const client = newClient();
    const gateway = new FakeGateway();
    client.resource('stuck').read(never);
    client.prompt('stuck').handler(never);
    await client.connect(gateway);
    gateway.request(method, { name: 'stuck' });
    await vi.advanceTimersByTimeAsync(1);
    expect(vi.getTimerCount()).toBe(1);
    await client.disconnect();
    await vi.advanceTimersByTimeAsync(0);
    expect(vi.getTimerCount()).toBe(0);
  });
});

test('a gateway that drops every session it welcomes is dialled once or twice a second', async () => {
  vi.useFakeTimers();
  const open = vi.fn(() => new FakeGateway());
  class Dialler extends TesseronClient {
    connect() {
      return this.dial('url', open, { reconnect: true });
    }
  }
  const client = new Dialler().app({ id: 'shop', name: 'Shop' });
  onTestFinished(() => client.disconnect());
  client.subscribe(({ status }) => status === 'open' && open.mock.results.at(-1).value.drop());
  client.connect().catch(() => {});
  await vi.advanceTimersByTimeAsync(60_000);
  expect(open.mock.calls.length).toBeGreaterThan(60);
  expect(open.mock.calls.length).toBeLessThan(120);
});

test('an error too long for a frame fails only its own call', async () => {
  const client = newClient();
  const gateway = welcoming({ maxFrameBytes: 10_000 });
  client.action('fail').handler(() => Promise.reject(new Error('Long. '.repeat(5000))));
  await client.connect(gateway);
  expect((await gateway.invoke('fail')).error).toMatchObject({
    code: -32005,
    message: expect.stringMatching(/^Long\./),
  });
  expect(client.getState().status).toBe('open');
});

test('progress whose data JSON cannot hold goes without it', async () => {
  const client = newClient();
  const gateway = new FakeGateway();
  client.action('work').handler((_, ctx) => ctx.progress({ percent: 5, data: globalThis }));
  await client.connect(gateway);
  await gateway.invoke('work');
  expect(gateway.paramsOf('actions/progress')).toEqual([{ invocationId: 'i1', percent: 5 }]);
});

test.each(['actions/invoke', 'resources/read', 'resources/subscribe', 'prompts/get'])(
  '%s with no name is -32602',
  async (method) => {
    const gateway = new FakeGateway();
    await newClient().connect(gateway);
    for (const params of [undefined, null, {}, { name: 7 }]) {
      expect((await gateway.request(method, params)).error).toMatchObject({ code: -32602 });
    }
  },
);

describe('error messages', () => {
  // Browsers print the stack, whose first line is fixed when the error is made.
  test.each([-32602, -32002])(
    'a refusal with %i has a stack that starts with its words',
    async (code) => {
      const gateway = new FakeGateway({
        'tesseron/hello': { error: { code, message: 'Why not.' } },
      });
      const { message, stack } = await newClient()
        .connect(gateway)
        .catch((error) => error);
      expect(message).toBe('Why not.');
      expect(stack).toMatch(/^Error: Why not\.\n/);
    },
  );

  test('a mismatch names both versions', async () => {
    await expect(newClient().connect(welcoming({ protocolVersion: '2.1.0' }))).rejects.toThrow(
      /2\.1\.0.*1\.0\.0/,
    );
  });

  test('a resource that lacks a step is named', async () => {
    const client = newClient();
    const gateway = new FakeGateway();
    client.resource('cart').read(() => 1);
    await client.connect(gateway);
    const { error } = await gateway.request('resources/subscribe', { name: 'cart' });
    expect(error.message).toMatch(/"cart" has no subscribe\(\)/);
  });
});
