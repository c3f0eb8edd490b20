import { expect, test } from 'vitest';
import type { Engine } from '../../../packages/hosted/src/engine/engine.js';

const LONG = 60_000;

/** What every engine must do. */
export function engineContract(engineOf: () => Engine): void {
  test('set gives what it replaced, and take gives a value to one caller', async () => {
    const engine = engineOf();
    expect(await engine.set('a', 'é😀', LONG)).toBeUndefined();
    expect(await engine.set('a', 'two', LONG)).toBe('é😀');
    expect(await Promise.all([engine.take('a'), engine.take('a')])).toEqual(['two', undefined]);
  });

  test('replace writes only over what was expected', async () => {
    const engine = engineOf();
    const attempts = ['one', 'two'].map((value) => engine.replace('b', undefined, value, LONG));
    expect(await Promise.all(attempts)).toEqual([true, false]);
    expect(await engine.replace('b', 'two', undefined, 1)).toBe(false);
    expect(await engine.replace('b', 'one', undefined, 1)).toBe(true);
    expect(await engine.get('b')).toBeUndefined();
  });

  test('keys, fields and counters expire, and prolong brings none back', async () => {
    const engine = engineOf();
    await engine.set('c', 'value', LONG);
    expect(await engine.prolong('c', 1)).toBe(true);
    await engine.setField('d', 'field', 'value', 1);
    await engine.count('e', 5, 1);
    await expect.poll(() => engine.get('c')).toBeUndefined();
    expect(await engine.prolong('c', LONG)).toBe(false);
    await expect.poll(() => engine.fields('d')).toEqual({});
    await expect.poll(() => engine.get('e')).toBeUndefined();
    expect([await engine.count('e', 2, LONG), await engine.count('e', -1, LONG)]).toEqual([2, 1]);
  });

  test('fields are set and deleted one at a time', async () => {
    const engine = engineOf();
    await Promise.all(['x', 'y'].map((field) => engine.setField('f', field, field, LONG)));
    expect(await Promise.all([1, 2].map(() => engine.deleteField('f', 'x')))).toEqual([
      true,
      false,
    ]);
    expect(await engine.fields('f')).toEqual({ y: 'y' });
  });

  test('a lease that has lapsed or ended is not renewed', async () => {
    const engine = engineOf();
    await engine.renewLease('brief', 1, true);
    await engine.renewLease('ended', LONG, true);
    await engine.endLease('ended');
    await expect.poll(() => engine.renewLease('kept', LONG, true)).toEqual(['kept']);
    for (const node of ['brief', 'ended', 'kept']) {
      expect(await engine.renewLease(node, LONG, false)).toEqual(['kept']);
    }
  });

  test('messages arrive in order, until the last listener stops', async () => {
    const engine = engineOf();
    const heard = [];
    const [kept, stopped] = [1, 2].map((id) =>
      engine.subscribe('g', (text) => heard.push(id + text)),
    );
    await kept.ready;
    stopped.stop();
    expect(await Promise.all(['a', 'b'].map((text) => engine.publish('g', text)))).toEqual([1, 1]);
    await expect.poll(() => heard).toEqual(['1a', '1b']);
    kept.stop();
    await expect.poll(() => engine.publish('g', 'c')).toBe(0);
  });
}
