import { runInNewContext } from 'node:vm';
import { expect, test, vi } from 'vitest';
import { TesseronClient } from '../client.js';
import { createTestAgent } from '../testing/index.js';

async function call(handler) {
  const client = new TesseronClient();
  client.action('run').handler(handler);
  return (await createTestAgent(client)).invoke('run');
}

function formOf(...pairs) {
  const form = new FormData();
  for (const pair of pairs) form.append(...pair);
  return form;
}

class Account {
  #balance = 5;
  get balance() {
    return this.#balance;
  }
}

const key = { id: 1 };
const bytes = new Uint8Array([0, 1, 2, 3]).subarray(1);
const BYTES = [bytes, bytes.slice().buffer, new DataView(bytes.buffer, 1), Buffer.from(bytes)];

// biome-ignore format: a table
test.each([
  ['a rejection', await Promise.allSettled([Promise.reject(RangeError('Too far'))]), [{ status: 'rejected', reason: { name: 'RangeError', message: 'Too far' } }]],
  ['causes', AggregateError([Error('a')], 'b', { cause: 'c' }), { name: 'AggregateError', message: 'b', cause: 'c', errors: [{ name: 'Error', message: 'a' }] }],
  ['object keys', new Map([[key, 'a'], [{ id: 2 }, 'b']]), [[key, 'a'], [{ id: 2 }, 'b']]],
  ['keys that spell the same', new Map([[1, 'a'], ['1', 'b']]), [[1, 'a'], ['1', 'b']]],
  ['FormData', formOf(['a', '1']), { a: '1' }],
  ['a repeated name', new URLSearchParams('a=1&a=2'), [['a', '1'], ['a', '2']]],
  ['Headers', new Headers({ a: '1' }), { a: '1' }],
  ['bytes', BYTES, Array(4).fill({ base64: 'AQID' })],
  ['other typed arrays', [new Float32Array([0.5]), new BigInt64Array([1n])], [[0.5], ['1']]],
  ['numbers that JSON lacks', [NaN, -Infinity], ['NaN', '-Infinity']],
  ['a pattern', /a+/g, '/a+/g'],
  ['another realm', runInNewContext('[new Map([[1, new Set([2])]]), Error("a"), {}]'), [{ 1: [2] }, { name: 'Error', message: 'a' }, {}]],
  ['what is truly empty', [new (class Filter {})(), Object.create(null), [], 1n], [{}, {}, [], '1']],
])('a result keeps %s', async (_, value, expected) => {
  expect(await call(() => ({ value }))).toEqual({ value: expected });
});

test.each([
  ['Promise', Promise.resolve(1)],
  ['WeakMap', new WeakMap()],
  ['Response', new Response('a')],
  ['ReadableStream', new ReadableStream()],
  ['Map Iterator', new Map([[1, 2]]).values()],
  ['Account', new Account()],
  ['Blob', new Blob(['a'])],
])('a %s in a result fails the call, with its path', async (name, value) => {
  await expect(call(() => ({ rows: [new Map([['cell', value]])] }))).rejects.toThrow(
    `holds a ${name} at result.output.rows.0.cell.`,
  );
});

test.each(BYTES)('bare bytes are a file: %o', async (value) => {
  expect(await call(() => value)).toMatchObject([
    { type: 'resource', resource: { mimeType: 'application/octet-stream', blob: 'AQID' } },
  ]);
});

const cycle = { reason: 'Locked', id: 1n };
cycle.self = [cycle];

// biome-ignore format: a table
test.each([
  [{ status: 422, data: { detail: 'Title is taken' } }, '{"status":422,"data":{"detail":"Title is taken"}}'],
  [{ message: 'Invalid', errors: { title: ['is taken'] } }, 'Invalid {"title":["is taken"]}'],
  [{ message: { title: 'is taken' } }, '{"message":{"title":"is taken"}}'],
  [{ data: 'Gone', config: { headers: { a: 'Bearer x' } }, accessToken: 'x' }, '{"data":"Gone"}'],
  [{ error: Error('Gone') }, '{"error":"Gone"}'],
  [[Error('a'), 'b'], '["a","b"]'],
  [new Response('', { status: 403, statusText: 'Forbidden' }), '{"status":403,"statusText":"Forbidden"}'],
  [AggregateError([Error('Refused')]), 'AggregateError {"errors":["Refused"]}'],
  [Object.assign(Error('Plain'), { data: 'private' }), 'Plain'],
  [{ toString: () => 'In words' }, 'In words'],
  [Symbol('busy'), 'Symbol(busy)'],
  [cycle, expect.stringContaining('"reason":"Locked","id":"1"')],
  [{ data: 'x'.repeat(5000) }, expect.stringMatching(/^.{2000}…$/)],
].map(([thrown, message]) => ({ thrown, message })))('what is thrown gives its reason: %#', async ({ thrown, message }) => {
  const error = await call(() => Promise.reject(thrown)).catch((error) => error);
  expect(error.message).toEqual(message);
});

test('an error from the wire has a stack that starts with its message', async () => {
  const error = await call(() => Promise.reject(Error('Sold out'))).catch((error) => error);
  expect(error.stack).toMatch(/^Error: Sold out\n\s+at /);
});

test('errors and content pass instanceof across two copies of the package', async () => {
  const ours = await import('../index.js');
  vi.resetModules();
  const theirs = await import('../index.js');
  expect(theirs.TesseronError).not.toBe(ours.TesseronError);
  class Late extends theirs.TimeoutError {}
  const classes = [ours.TesseronError, ours.TimeoutError, ours.CancelledError, Late];
  const kindsOf = (value) => classes.map((Class) => value instanceof Class);

  expect(kindsOf(new Late(1))).toEqual([true, true, false, true]);
  expect(kindsOf(new theirs.TimeoutError(1))).toEqual([true, true, false, false]);
  expect(kindsOf(new theirs.TesseronError(1, ''))).toEqual([true, false, false, false]);
  expect([null, 'a', Error()].flatMap(kindsOf)).not.toContain(true);
  const thrown = new theirs.TesseronError(7, 'No', { a: 1 });
  await expect(call(() => Promise.reject(thrown))).rejects.toMatchObject({
    code: 7,
    data: { a: 1 },
  });
  expect(await call(() => theirs.content.text('a'))).toEqual([{ type: 'text', text: 'a' }]);
});
