import { expect, test } from 'vitest';
import { AbortController as Light } from './abort-controller.js';

test.each([
  ["Node's", AbortController],
  ['the stand-in', Light],
])('%s aborts once, and tells the listeners that remain', (_, Controller) => {
  const controller = new Controller();
  const { signal } = controller;
  const heard = [];
  const removed = () => heard.push('removed');
  const first = () => {
    heard.push(signal.reason);
    signal.removeEventListener('abort', removed);
  };
  for (const listener of [first, first, removed]) signal.addEventListener('abort', listener);
  signal.throwIfAborted();
  controller.abort('why');
  signal.addEventListener('abort', () => heard.push('late'));
  controller.abort('again');
  expect([heard, signal.aborted, signal.reason]).toEqual([['why'], true, 'why']);
  expect(() => signal.throwIfAborted()).toThrow('why');

  const unexplained = new Controller();
  unexplained.abort();
  expect(unexplained.signal.reason.name).toBe('AbortError');
});
