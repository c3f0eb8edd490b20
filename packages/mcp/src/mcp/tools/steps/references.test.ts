import fc from 'fast-check';
import { expect, test } from 'vitest';
import { settingsFromOptions } from '../../../settings/resolve.js';
import { mapReferences, partOf } from './references.js';

const settings = settingsFromOptions({});
const resolve = (args, result) =>
  mapReferences(args, (reference) => partOf(result, reference), settings);

const RESULT = { items: [{ id: 7, note: null }], 'a.b': 'dotted', name: 'mug' };

test.each([
  [undefined, RESULT],
  ['', RESULT],
  ['items.0.id', 7],
  ['items[0].id', 7],
  ['items.0.note', null],
  ['items.length', 1],
  [['a.b'], 'dotted'],
  [['items', 0, 'id'], 7],
])('the path %j leads to its part', (path, expected) => {
  expect(resolve({ $step: '0', path }, RESULT)).toEqual(expected);
});

test.each([
  ['__proto__', 'It has "items", "a.b", "name"'],
  ['constructor.prototype', 'It has "items"'],
  ['items.map', '"items" is a list of length 1'],
  ['items.1', '"items" is a list of length 1'],
  ['name.0', '"name" is "mug"'],
  ['items.0.note.text', '"items.0.note" is null'],
  ['items..id', 'has an empty part'],
  [{}, '"path" must be text'],
])('the path %j is refused', (path, cause) => {
  expect(() => resolve({ $step: 0, path }, RESULT)).toThrow(cause);
});

test('a field named __proto__ stays a field', () => {
  const resolved = resolve(JSON.parse('{"__proto__":{"$step":0}}'), { admin: true });
  expect([JSON.stringify(resolved), resolved.admin]).toEqual([
    '{"__proto__":{"admin":true}}',
    undefined,
  ]);
});

test('nesting past the limit is refused, and does not overflow the stack', () => {
  const deep = JSON.parse(`${'['.repeat(50_000)}${']'.repeat(50_000)}`);
  expect(() => resolve(deep, null)).toThrow('--max-nesting');
});

test('any JSON stays as it is, and any part of it can be reached', () => {
  const property = fc.property(fc.jsonValue(), fc.array(fc.nat()), (value, choices) => {
    expect(JSON.stringify(resolve(value, null))).toBe(JSON.stringify(value));
    const path = [];
    let reached = value;
    for (const choice of choices) {
      const keys = reached && typeof reached === 'object' ? Object.keys(reached) : [];
      if (!keys.length) break;
      path.push(keys[choice % keys.length]);
      reached = reached[path.at(-1)];
    }
    expect(resolve({ at: [{ $step: 0, path }] }, value).at[0]).toBe(reached);
  });
  fc.assert(property, { seed: 1 });
});
