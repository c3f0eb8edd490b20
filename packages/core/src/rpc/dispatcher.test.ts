import { afterEach, expect, test, vi } from 'vitest';
import * as errors from '../protocol/errors.js';
import { JsonRpcDispatcher } from './dispatcher.js';

afterEach(() => vi.useRealTimers());

function linked() {
  const left = new JsonRpcDispatcher((message) => right.receive(structuredClone(message)));
  const right = new JsonRpcDispatcher((message) => left.receive(structuredClone(message)));
  return [left, right];
}

function recording() {
  const sent = [];
  return { sent, peer: new JsonRpcDispatcher((message) => sent.push(message)) };
}

test('either end can ask the other, and no result is null', async () => {
  const [left, right] = linked();
  left.on('double', (n) => n * 2);
  right.on('nothing', () => {});
  expect(await right.request('double', 21)).toBe(42);
  expect(await left.request('nothing')).toBe(null);
});

test('an unknown method is refused, even one named like a member of Object', async () => {
  const [left] = linked();
  await expect(left.request('constructor')).rejects.toMatchObject({ code: -32601 });
});

test.each([
  new errors.TransportClosedError('gone'),
  new errors.CancelledError(),
  new errors.TimeoutError(5),
  new errors.SamplingNotAvailableError({ clientName: 'Cursor' }),
  new errors.ElicitationNotAvailableError({ clientName: 'Cursor' }),
  new errors.SamplingDepthExceededError(4, 3),
  new errors.TesseronError(4100, 'Own code', { why: 1 }),
])('$name crosses the wire whole', async (thrown) => {
  const [left, right] = linked();
  right.on('fail', () => Promise.reject(thrown));
  const caught = await left.request('fail').catch((error) => error);
  expect(caught.constructor).toBe(thrown.constructor);
  const { name, code, message, data } = thrown;
  expect(caught).toMatchObject({ name, code, message, data });
});

test.each([
  [null],
  [7],
  [[]],
  [{}],
  [{ id: 1, method: 'm' }],
  [{ jsonrpc: '2.0', id: {}, method: 'm' }],
])('%j is an invalid request', async (message) => {
  const { peer, sent } = recording();
  await peer.receive(message);
  expect(sent).toMatchObject([{ error: { code: -32600 } }]);
});

test('stray responses, unknown notifications and failing ones get no reply', async () => {
  const { peer, sent } = recording();
  peer.onNotification('fail', () => Promise.reject(new Error('x')));
  await peer.receive({ jsonrpc: '2.0', id: 9, result: null });
  await peer.receive({ jsonrpc: '2.0', id: null, error: { code: -32700, message: 'x' } });
  await peer.receive({ jsonrpc: '2.0', method: 'unknown' });
  await peer.receive({ jsonrpc: '2.0', method: 'fail' });
  expect(sent).toEqual([]);
});

test('a request settles on timeout, abort and close, and leaves no timer', async () => {
  vi.useFakeTimers();
  const { peer } = recording();
  const controller = new AbortController();
  const outcomes = Promise.allSettled([
    peer.request('a', {}, { timeoutMs: 10 }),
    peer.request('b', {}, { timeoutMs: 99, signal: controller.signal }),
    peer.request('c', {}, { timeoutMs: 99 }),
  ]);
  vi.advanceTimersByTime(10);
  controller.abort(new errors.CancelledError());
  peer.close();
  expect((await outcomes).map(({ reason }) => reason.name)).toEqual([
    'TimeoutError',
    'CancelledError',
    'TransportClosedError',
  ]);
  expect(vi.getTimerCount()).toBe(0);
  await expect(peer.request('late')).rejects.toBeInstanceOf(errors.TransportClosedError);
});

test('a send that throws fails the request, and a reply that cannot go is reported', async () => {
  const onBroken = vi.fn();
  const peer = new JsonRpcDispatcher(() => {
    throw new Error('no wire');
  }, onBroken);
  peer.on('m', () => 1);
  await expect(peer.request('m')).rejects.toThrow('no wire');
  await peer.receive({ jsonrpc: '2.0', id: 1, method: 'm' });
  expect(onBroken).toHaveBeenCalledOnce();
});
