import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import * as v from 'valibot';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { CancelledError, content, TesseronError, TimeoutError } from '../index.js';
import { FakeGateway, never, newClient, WELCOME } from '../testing/fake-gateway.test.helper.js';
import { createTestAgent } from '../testing/index.js';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

async function run(handler) {
  const client = newClient();
  client.action('act').handler(handler);
  return (await createTestAgent(client)).invoke('act');
}

describe.each([
  ['zod', z.object({ items: z.array(z.object({ n: z.number() })), at: z.date().optional() })],
  ['ArkType', type({ items: type({ n: 'number' }).array(), 'at?': 'Date' })],
  [
    'Valibot',
    toStandardJsonSchema(
      v.object({ items: v.array(v.object({ n: v.number() })), at: v.optional(v.date()) }),
    ),
  ],
])('with %s', (_, schema) => {
  test('the schema is advertised, and bad input never reaches the handler', async () => {
    const client = newClient();
    const handler = vi.fn(({ items }) => items[0].n);
    client.action('act').input(schema).handler(handler);
    const agent = await createTestAgent(client);
    expect(agent.actions[0].inputSchema).toMatchObject({ type: 'object', required: ['items'] });
    await expect(agent.invoke('act', { items: [{ n: 'x' }] })).rejects.toMatchObject({
      code: -32004,
      message: expect.stringContaining('items.0.n'),
      data: [{ path: ['items', 0, 'n'], message: expect.any(String) }],
    });
    expect(handler).not.toHaveBeenCalled();
    expect(await agent.invoke('act', { items: [{ n: 2 }] })).toBe(2);
  });
});

test('a schema that gives no JSON Schema warns once, and still validates', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const client = newClient();
  for (const _ of [1, 2])
    client
      .action('bare')
      .input(v.object({ n: v.number() }))
      .handler(() => 1);
  client
    .action('given')
    .input(v.string(), { type: 'string' })
    .handler(() => 1);
  const agent = await createTestAgent(client);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/"bare".*jsonSchema/)]]);
  await expect(agent.invoke('bare', {})).rejects.toMatchObject({ code: -32004 });
});

test('output is enforced only when strict', async () => {
  const client = newClient();
  client
    .action('loose')
    .output(z.number())
    .handler(() => 'x');
  client
    .action('strict')
    .output(z.number())
    .strictOutput()
    .handler(() => 'x');
  const agent = await createTestAgent(client);
  expect(await agent.invoke('loose')).toBe('x');
  await expect(agent.invoke('strict')).rejects.toMatchObject({
    code: -32005,
    data: [{ path: [] }],
  });
});

test('results become JSON', async () => {
  const value = { big: 2n ** 70n, map: new Map([['a', new Set([1n])]]), at: new Date(0) };
  expect(await run(() => value)).toEqual({
    big: '1180591620717411303424',
    map: { a: ['1'] },
    at: '1970-01-01T00:00:00.000Z',
  });
  expect(await run(() => {})).toBeUndefined();
});

test('a result that JSON cannot hold fails its call', async () => {
  const object = {};
  object.self = object;
  const map = new Map();
  map.set('self', map);
  for (const value of [object, map, { picture: new Blob([]) }]) {
    await expect(run(() => value)).rejects.toMatchObject({ code: -32005 });
  }
});

test("a result over the gateway's frame size fails that call alone", async () => {
  const gateway = new FakeGateway({
    'tesseron/hello': { result: { ...WELCOME, maxFrameBytes: 2000 } },
  });
  const client = newClient();
  client.action('repeat').handler((count) => '€'.repeat(count));
  await client.connect(gateway);
  expect((await gateway.invoke('repeat', 700)).error.message).toContain('2000 bytes');
  expect((await gateway.invoke('repeat', 600)).result.output).toHaveLength(600);
});

test('a TesseronError keeps all it has, and anything else only its message', async () => {
  const cyclic = {};
  cyclic.self = cyclic;
  const fail = (error) =>
    run(() => Promise.reject(error)).catch(({ code, message, data }) => [code, message, data]);
  expect(await fail(new TesseronError(7, 'Own', { a: 1 }))).toEqual([7, 'Own', { a: 1 }]);
  expect(await fail(new TesseronError(7, 'Own', cyclic))).toEqual([7, 'Own', undefined]);
  expect(await fail(new Error('Boom'))).toEqual([-32005, 'Boom', undefined]);
  expect(await fail('text')).toEqual([-32005, 'text', undefined]);
  expect(await fail(Object.create(null))).toEqual([-32005, 'Unknown error.', undefined]);
});

test('blobs and content become blocks, and lookalike data stays data', async () => {
  const png = new Blob([new Uint8Array([1, 2, 3])], { type: 'image/png' });
  const result = content.all(
    'Hello',
    png,
    content.audio('data:audio/wav;base64,AQID'),
    content.link('shop://a', { name: 'A' }),
    content.embedded('shop://b', new Uint8Array([1, 2, 3])),
    new File(['a,b'], 'my list.csv', { type: 'text/csv' }),
  );
  expect(await run(() => result)).toEqual([
    { type: 'text', text: 'Hello' },
    { type: 'image', data: 'AQID', mimeType: 'image/png' },
    { type: 'audio', data: 'AQID', mimeType: 'audio/wav' },
    { type: 'resource_link', uri: 'shop://a', name: 'A' },
    {
      type: 'resource',
      resource: { uri: 'shop://b', mimeType: 'application/octet-stream', blob: 'AQID' },
    },
    {
      type: 'resource',
      resource: { uri: 'attachment:my%20list.csv', mimeType: 'text/csv', blob: 'YSxi' },
    },
  ]);
  const lookalike = { content: [{ type: 'text', text: 'x' }] };
  expect(await run(() => lookalike)).toEqual(lookalike);
  expect(() => content.image('AQID')).toThrow('MIME type');
});

test('a handler that ignores its signal times out all the same', async () => {
  vi.useFakeTimers();
  const client = newClient();
  const signals = [];
  client.action('hang').handler((_, { signal }) => signals.push(signal) && never());
  const outcome = (await createTestAgent(client)).invoke('hang').catch((error) => error);
  await vi.advanceTimersByTimeAsync(59_999);
  expect(signals[0].aborted).toBe(false);
  await vi.advanceTimersByTimeAsync(1);
  expect(await outcome).toBeInstanceOf(TimeoutError);
  expect(signals[0].reason).toBeInstanceOf(TimeoutError);
});

test('a cancel answers at once, and one during validation keeps the handler from running', async () => {
  const client = newClient();
  const controller = new AbortController();
  const handler = vi.fn();
  let finishValidation = () => {};
  const slow = z.object({}).refine(() => {
    controller.abort();
    return new Promise((resolve) => {
      finishValidation = () => resolve(true);
    });
  });
  client.action('act').input(slow).handler(handler);
  const agent = await createTestAgent(client);
  await expect(agent.invoke('act', {}, controller)).rejects.toBeInstanceOf(CancelledError);
  finishValidation();
  await new Promise(setImmediate);
  expect(handler).not.toHaveBeenCalled();
});

test("a tick's changes go out as one list, before the result of the call that made them", async () => {
  const gateway = new FakeGateway();
  const client = newClient();
  client.action('open').handler(() => {
    client.action('a').handler(() => 1);
    client.action('b').handler(() => 1);
    client.removeAction('a');
  });
  await client.connect(gateway);
  await gateway.invoke('open');
  expect(gateway.sent.slice(1)).toMatchObject([
    { method: 'actions/list_changed', params: { actions: [{ name: 'open' }, { name: 'b' }] } },
    { result: { invocationId: 'i1' } },
  ]);
  client.action('b').handler(() => 2);
  expect((await gateway.invoke('b')).result.output).toBe(2);
  expect(gateway.paramsOf('actions/list_changed')).toHaveLength(1);
  expect((await gateway.invoke('a')).error.code).toBe(-32003);
});

test('builders refuse mistakes where they are made', () => {
  const client = newClient();
  expect(() => client.app({ id: 'My-App', name: 'x' })).toThrow('[a-z]');
  expect(() => client.app({ id: 'mcp', name: 'x' })).toThrow('reserved');
  expect(() => client.action('a').input({ type: 'object' })).toThrow('Standard Schema');
  expect(() => client.action('a').timeout(5)).toThrow('{ ms }');
  expect(() => client.action('').handler(() => 1)).toThrow('needs a name');
  expect(() => client.resource('r').uri('cart')).toThrow('scheme');
});
