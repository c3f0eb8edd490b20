import { expect, test } from 'vitest';
import { inSlices } from './in-slices.js';

test("every item is handled in order before any I/O, and a slice's promises run before the next", async () => {
  const items = Array.from({ length: 20 }, (_, index) => index);
  const events = [];
  const push = inSlices((item) => {
    events.push(item);
    if (item === 0) queueMicrotask(() => events.push('promise'));
  });
  for (const _round of [1, 2]) {
    events.length = 0;
    for (const item of items) push(item);
    await new Promise(setImmediate);
    expect(events).toEqual(items.toSpliced(8, 0, 'promise'));
  }
});
