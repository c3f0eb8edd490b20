import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../schemas/schemas.test.support.js';
import { PageStore } from './pages.js';
import { nextArguments, readToEnd } from './pages.test.support.js';

const keep = (store, length) => nextArguments(store.firstPage('shop', 'x'.repeat(length))).name;

test('text that fits is unchanged', () => {
  const text = 'x'.repeat(300);
  expect(new PageStore({ pageCharacters: 300 }).firstPage('shop', text)).toBe(text);
});

test("a stored name is told apart from an app's resource", () => {
  const store = new PageStore({ pageCharacters: 300 });
  expect(store.owns(keep(store, 301))).toBe(true);
  expect(['cart', 'result-1'].some((name) => store.owns(name))).toBe(false);
});

test('a result expires when it has not been read for a while', () => {
  let time = 0;
  const store = new PageStore({ pageCharacters: 300, ttlMs: 100, now: () => time });
  const name = keep(store, 400);
  for (time of [99, 198]) expect(store.page('shop', name, 399)).toBe('x');
  time = 298;
  expect(() => store.page('shop', name, 0)).toThrow(/expired.*only if that changes nothing/);
});

test('the result read longest ago makes room', () => {
  const store = new PageStore({ pageCharacters: 300, maxCharacters: 1000 });
  const [first, second] = [keep(store, 400), keep(store, 400)];
  store.page('shop', first, 0);
  keep(store, 400);
  expect(store.page('shop', first, 399)).toBe('x');
  expect(() => store.page('shop', second, 0)).toThrow(/made room/);
});

test('the largest result is kept, however small the store', () => {
  const store = new PageStore({ pageCharacters: 300, maxCharacters: 1000 });
  expect(store.page('shop', keep(store, 2 ** 24), 2 ** 24 - 1)).toBe('x');
});

test("one app's name does not open another's result", () => {
  const store = new PageStore({ pageCharacters: 300 });
  expect(() => store.page('notes', keep(store, 400), 0)).toThrow(/is kept for "notes"/);
});

test.each([-1, 400, 1.5, Number.NaN])('the offset %d is refused with the range', (offset) => {
  const store = new PageStore({ pageCharacters: 300 });
  expect(() => store.page('shop', keep(store, 400), offset)).toThrow(/from 0 to 399/);
});

test('paging ends even if the notice alone fills a page', () => {
  const store = new PageStore({ pageCharacters: 1 });
  expect(readToEnd(store, store.firstPage('shop', 'a😀b😀')).text).toBe('a😀b😀');
});

test('pages fit, split no character, and rebuild the original', () => {
  const unit = fc.constantFrom('a', '😀', '\n', 'é');
  const texts = fc.string({ unit, maxLength: 1500, size: 'max' });
  fc.assert(
    fc.property(texts, fc.integer({ min: 160, max: 500 }), (original, pageCharacters) => {
      const store = new PageStore({ pageCharacters });
      const { pages, text } = readToEnd(store, store.firstPage('shop', original));
      expect(text).toBe(original);
      expect(pages.filter((p) => p.length > pageCharacters || !p.isWellFormed())).toEqual([]);
    }),
    seeded(200),
  );
});
