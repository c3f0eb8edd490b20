import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../schemas/schemas.test.support.js';
import { PageStore } from './pages.js';
import { nextArguments, readToEnd } from './pages.test.support.js';

const SIZE = { characters: 300 };

const keep = (store, length) =>
  nextArguments(store.firstPage('shop', 'x'.repeat(length), SIZE)).name;

test('text that fits is unchanged', () => {
  const text = 'x'.repeat(300);
  expect(new PageStore().firstPage('shop', text, SIZE)).toBe(text);
});

test("a stored name is told apart from an app's resource", () => {
  const store = new PageStore();
  expect(store.owns(keep(store, 301))).toBe(true);
  expect(['cart', 'result-1'].some((name) => store.owns(name))).toBe(false);
});

test('a result expires when it has not been read for a while', () => {
  let time = 0;
  const store = new PageStore({ ttlMs: 100, now: () => time });
  const name = keep(store, 400);
  for (time of [99, 198]) expect(store.page('shop', name, 399, SIZE)).toBe('x');
  time = 298;
  expect(() => store.page('shop', name, 0, SIZE)).toThrow(/expired.*only if that changes nothing/);
});

test('the result read longest ago makes room', () => {
  const store = new PageStore({ maxCharacters: 1000 });
  const [first, second] = [keep(store, 400), keep(store, 400)];
  store.page('shop', first, 0, SIZE);
  keep(store, 400);
  expect(store.page('shop', first, 399, SIZE)).toBe('x');
  expect(() => store.page('shop', second, 0, SIZE)).toThrow(/made room/);
});

test('the largest result is kept, however small the store', () => {
  const store = new PageStore({ maxCharacters: 1000 });
  expect(store.page('shop', keep(store, 2 ** 24), 2 ** 24 - 1, SIZE)).toBe('x');
});

test("one app's name does not open another's result", () => {
  const store = new PageStore();
  expect(() => store.page('notes', keep(store, 400), 0, SIZE)).toThrow(/is kept for "notes"/);
});

test.each([-1, 400, 1.5, Number.NaN])('the offset %d is refused with the range', (offset) => {
  const store = new PageStore();
  expect(() => store.page('shop', keep(store, 400), offset, SIZE)).toThrow(/from 0 to 399/);
});

test('paging ends even if the notice alone fills a page', () => {
  const store = new PageStore();
  expect(readToEnd(store, store.firstPage('shop', 'a😀b😀', { characters: 1 })).text).toBe(
    'a😀b😀',
  );
});

test('pages fit, split no character, and rebuild the original', () => {
  const unit = fc.constantFrom('a', '😀', '\n', 'é');
  const texts = fc.string({ unit, maxLength: 1500, size: 'max' });
  fc.assert(
    fc.property(texts, fc.integer({ min: 160, max: 500 }), (original, pageCharacters) => {
      const store = new PageStore();
      const { pages, text } = readToEnd(
        store,
        store.firstPage('shop', original, { characters: pageCharacters }),
      );
      expect(text).toBe(original);
      expect(pages.filter((p) => p.length > pageCharacters || !p.isWellFormed())).toEqual([]);
    }),
    seeded(200),
  );
});

test('pages fit a limit in bytes and lines too, in any script', () => {
  const unit = fc.constantFrom('a', '名', '😀', '\n', '"', '\u0001');
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 3000, size: 'max' }), (original) => {
      const size = { characters: 80_000, bytes: 900, lines: 40 };
      const store = new PageStore();
      const { pages, text } = readToEnd(store, store.firstPage('shop', original, size), size);
      expect(text).toBe(original);
      for (const page of pages) {
        expect(Buffer.byteLength(JSON.stringify(page))).toBeLessThanOrEqual(size.bytes + 2);
        // The notice has two more.
        expect(page.split('\n').length).toBeLessThanOrEqual(size.lines + 2);
      }
    }),
    seeded(100),
  );
});
