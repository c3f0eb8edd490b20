import fc from 'fast-check';
import { expect, test } from 'vitest';
import { portableName } from './names.js';
import { seeded } from './schemas.test.support.js';

const free = () => false;

test('a portable, free name is unchanged', () => {
  expect(portableName('shop', 'add-To_cart9', free)).toBe('shop__add-To_cart9');
  expect(portableName(undefined, 'x'.repeat(48), free)).toBe('x'.repeat(48));
});

test('a changed name stays readable, and its suffix never changes', () => {
  expect(portableName('shop', 'a.b c', free)).toBe('shop__a_b_c_vgmxev');
  expect(portableName('shop', 'café/menü', free)).toMatch(/^shop__cafe_menu_\w{6}$/);
});

test('names that read alike differ, whichever comes first', () => {
  expect(portableName('shop', 'a.b', free)).not.toBe(portableName('shop', 'a/b', free));
});

test('a long prefix leaves room for the action', () => {
  expect(portableName('p'.repeat(200), 'searchProducts', free)).toMatch(
    /^p{25}__searchProducts_\w{6}$/,
  );
});

test('a name is found when the whole prefix is reserved', () => {
  const isReserved = (name) => name.startsWith('tesseron__');
  expect(portableName('tesseron__x', 'go', isReserved)).toMatch(/^tool_\w{6}$/);
});

test('names are portable and never collide', () => {
  const text = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 80, size: 'max' }),
    fc.string({ unit: fc.constantFrom('a', '_', '.'), maxLength: 3 }),
  );
  const pairs = fc.array(fc.tuple(fc.option(text, { nil: undefined }), text), { size: 'medium' });
  fc.assert(
    fc.property(pairs, (list) => {
      const taken = new Set();
      for (const [prefix, name] of list) {
        const shaped = portableName(prefix, name, (candidate) => taken.has(candidate));
        expect(shaped).toMatch(/^[A-Za-z0-9_-]{1,48}$/);
        taken.add(shaped);
      }
      expect(taken.size).toBe(list.length);
    }),
    seeded(100),
  );
});
