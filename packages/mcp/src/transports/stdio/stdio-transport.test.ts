import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { settingsFromOptions } from '../../settings/resolve.js';
import { Batches } from './batches.js';
import { LineReader } from './line-reader.js';
import { StdioTransport } from './stdio-transport.js';

const HUGE = 'x'.repeat(70_000);

async function feed(...lines) {
  const [input, output] = [new PassThrough(), new PassThrough()];
  const settings = settingsFromOptions({ maxMessageBytes: 65_536 });
  const transport = new StdioTransport(input, output, settings, () => {});
  const delivered = [];
  transport.onmessage = (message) => {
    if (message.method === 'throw') throw new Error('Thrown');
    if (message.method === 'answer') transport.send({ id: message.id, result: message.params });
    else delivered.push(message);
  };
  await transport.start();
  for (const line of lines)
    input.write(`${typeof line === 'string' ? line : JSON.stringify(line)}\r\n`);
  await new Promise(setImmediate);
  const written = `${output.read() ?? ''}`
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
  return { delivered, written };
}

test('lines come out the same however the stream is cut, and oversized ones by their ends', () => {
  const line = fc.string({ unit: fc.constantFrom('a', '€', '😀', '\r'), maxLength: 12 });
  const property = fc.property(fc.array(line), fc.integer({ min: 1, max: 60 }), (lines, size) => {
    const read = [];
    const reader = new LineReader(
      20,
      (text) => read.push(text),
      (_head, tail) => read.push({ tail }),
    );
    const bytes = Buffer.from(lines.map((text) => `${text}\n`).join(''));
    for (let at = 0; at < bytes.length; at += size) reader.push(bytes.subarray(at, at + size));
    expect(read).toEqual(
      lines.map((text) => (Buffer.byteLength(text) > 20 ? { tail: text } : text)),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('a line that is malformed or makes its handler throw is answered, and the next is served', async () => {
  const ping = { jsonrpc: '2.0', id: 9, method: 'ping' };
  const { delivered, written } = await feed(
    '',
    '{',
    [ping, 7],
    { id: 1, method: 'ping' },
    { ...ping, id: 2, method: 7 },
    { ...ping, id: 3, params: null },
    { jsonrpc: '2.0', id: 4 },
    { ...ping, id: 5, method: 'throw' },
    ping,
  );
  expect(written.map(({ id, error }) => [id, error.code])).toEqual([
    [null, -32700],
    [null, -32600],
    [1, -32600],
    [2, -32600],
    [3, -32600],
    [null, -32600],
    [5, -32603],
  ]);
  expect(delivered).toEqual([ping]);
});

test('a batch is answered by an array, without what was cancelled, and within the size limit', async () => {
  const request = (id, method = 'answer') => ({ jsonrpc: '2.0', id, method, params: { id } });
  const cancel = { jsonrpc: '2.0', method: 'notifications/cancelled', params: { requestId: 2 } };
  const { written } = await feed([request(1), request(2, 'slow'), request(3)], request(4), cancel);
  expect(written).toMatchObject([{ id: 4 }, [{ id: 1 }, { id: 3 }]]);

  const lines = [];
  const batches = new Batches((line) => lines.push(line), 12);
  batches.open([1, 2, 3]);
  for (const id of [1, 2, 3]) batches.settle(id, `"${id}a"`);
  expect(lines).toEqual(['["1a","2a"]', '["3a"]']);
});

test('an oversized request is refused under its own id, wherever that stands', async () => {
  const params = { id: 'inner', HUGE, last: { id: 'inner' } };
  const { written } = await feed(
    { jsonrpc: '2.0', id: 1, method: 'tools/call', params },
    { method: 'tools/call', params, jsonrpc: '2.0', id: 'two' },
    { jsonrpc: '2.0', method: 'notifications/progress', params },
  );
  expect(written.map(({ id }) => id)).toEqual([1, 'two', null]);
  expect(written[0].error.message).toContain('65536 (--max-message-bytes)');
});

test.each(['result', 'error'])(
  'an oversized %s fails the question that it answers',
  async (kind) => {
    const { delivered, written } = await feed({ jsonrpc: '2.0', id: 5, [kind]: { message: HUGE } });
    expect(delivered).toMatchObject([{ id: 5, error: { data: { limit: 'maxMessageBytes' } } }]);
    expect(written).toEqual([]);
  },
);
