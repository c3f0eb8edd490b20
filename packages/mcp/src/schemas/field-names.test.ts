import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeFailure } from '../results/error-text.js';
import { listedName } from './field-names.js';
import { shapeToolInput } from './input-schema.js';
import { everySchemaIn } from './references.js';
import { prepareInput } from './repair.js';
import { objectOf, oracle, seeded } from './schemas.test.support.js';

const NAMES = [
  'filter[status]',
  'filter status',
  '$top',
  'top',
  'größe',
  '名前',
  '住所',
  '',
  'x'.repeat(65),
  'plain',
];
const TEXT = { type: 'string' };

/** A schema, a value that it accepts, and how a model writes that value given the listed names. */
const { sample } = fc.letrec((tie) => ({
  sample: fc.oneof(
    { maxDepth: 3 },
    tie('text'),
    tie('object'),
    tie('list'),
    tie('union'),
    tie('record'),
  ),
  text: fc.string().map((value) => ({ schema: TEXT, value, write: () => value })),
  object: fc
    .dictionary(fc.constantFrom(...NAMES), tie('sample'), { minKeys: 1, maxKeys: 3 })
    .map((fields) => {
      const each = (change) => Object.fromEntries(Object.entries(fields).map(change));
      return {
        schema: objectOf(
          each(([name, { schema }]) => [name, schema]),
          Object.keys(fields),
        ),
        value: each(([name, { value }]) => [name, value]),
        write: (listed) => each(([name, { write }]) => [listed(name), write(listed)]),
      };
    }),
  list: tie('sample').map(({ schema, value, write }) => ({
    schema: { type: 'array', items: schema },
    value: [value],
    write: (listed) => [write(listed)],
  })),
  union: fc
    .tuple(tie('sample'), tie('sample'))
    .map(([other, meant]) => ({ ...meant, schema: { anyOf: [other.schema, meant.schema] } })),
  record: fc
    .tuple(fc.constantFrom(...NAMES), tie('sample'))
    .map(([key, { schema, value, write }]) => ({
      schema: { type: 'object', additionalProperties: schema },
      value: { [key]: value },
      write: (listed) => ({ [key]: write(listed) }),
    })),
}));

test('any valid input, written with the listed names, reaches the handler with its own', () => {
  fc.assert(
    fc.property(sample, fc.boolean(), ({ schema, value, write }, asText) => {
      const original = objectOf({ $all: schema }, ['$all']);
      const shaped = shapeToolInput(original, 'portable');
      const names = [...everySchemaIn(shaped.schema)].flatMap(({ properties = {} }) =>
        Object.keys(properties),
      );
      expect(names.filter((name) => !/^[a-zA-Z0-9_.-]{1,64}$/.test(name))).toEqual([]);

      const listed = (name) => listedName(original, name);
      const written = { [listed('$all')]: write(listed) };
      expect(oracle(shaped.schema)(written)).toBe(true);
      expect(prepareInput(shaped, asText ? JSON.stringify(written) : written)).toEqual({
        $all: value,
      });
      expect(prepareInput(shaped, { $all: value })).toEqual({ $all: value });
    }),
    seeded(150),
  );
});

test('names are restored inside JSON text and recursion, and never in free-form data', () => {
  const original = objectOf({ größe: { type: 'number' }, child: { $ref: '#' }, free: {} });
  const shaped = shapeToolInput(original, 'portable');
  const size = listedName(original, 'größe');
  expect(shaped.schema.properties[size].description).toContain('größe');
  const deep = (name, value) => ({ child: { child: { child: { child: { [name]: value } } } } });
  expect(
    prepareInput(shaped, { child: JSON.stringify(deep(size, '2')), free: { [size]: 1 } }),
  ).toEqual({
    child: deep('größe', 2),
    free: { [size]: 1 },
  });
  expect(() => prepareInput(shaped, { [size]: 1, größe: 2 })).toThrow('are one field');
});

test('an error names a field as it is listed', () => {
  const original = objectOf({ 住所: objectOf({ $zip: { type: 'integer', minimum: 1 } }) });
  const failure = {
    code: -32004,
    message: 'Invalid input: 住所.$zip: Too small',
    data: [{ message: 'Too small', path: ['住所', '$zip'] }],
  };
  const path = `${listedName(original, '住所')}.${listedName(original, '$zip')}`;
  expect(
    describeFailure(failure, shapeToolInput(original, 'portable')).split('\n').slice(0, 2),
  ).toEqual([`Invalid input: ${path}: Too small`, `- ${path}: expected integer (at least 1)`]);
  expect(describeFailure(failure, shapeToolInput(original, 'exact'))).toContain(failure.message);
});
