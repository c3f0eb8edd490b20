import { TesseronErrorCode } from '@tesseron/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { shapeInput } from './input-schema.js';
import { prepareInput } from './repair.js';
import {
  anySchema,
  exponentialSchema,
  jsonSchemaOf,
  libraryOrders,
  objectOf,
  oracle,
  seeded,
  smallValue,
  validSchema,
} from './schemas.test.support.js';

const prepare = (schema, args) => prepareInput(shapeInput(schema, 'portable'), args);
const repaired = (schema, x) => prepare(objectOf({ x: schema }, ['x']), { x }).x;
const number = { type: 'number' };

test.each(Object.entries(libraryOrders))('input for %s is repaired until it passes', (_, order) => {
  const args = { quantity: '2', size: 's', gift: null, note: null, at: '[1, "2"]' };
  const input = prepare(jsonSchemaOf(order), args);
  expect(input).toEqual({ quantity: 2, size: 's', note: null, at: [1, 2] });
  expect(order['~standard'].validate(input).issues).toBeUndefined();
});

test.each([
  [number, '2', 2],
  [number, '-0.5', -0.5],
  [number, '1e3', 1000],
  [{ type: 'integer' }, '9007199254740991', 9007199254740991],
  [{ type: 'boolean' }, 'false', false],
  [{ type: ['number', 'null'] }, 'null', null],
  [{ enum: [1, 'two'] }, '1', 1],
  [{ anyOf: [{ const: 'auto' }, number] }, '5', 5],
  [{ allOf: [objectOf({ a: number })] }, { a: '1' }, { a: 1 }],
  [{ type: 'object', additionalProperties: number }, '{"a":"1"}', { a: 1 }],
  [{ items: [number], additionalItems: { type: 'boolean' } }, ['1', 'true'], [1, true]],
  [objectOf({ a: number }, ['a', 'b']), '{"a":"1"}', { a: 1 }],
])('for %j, %j is read as %j', (schema, sent, expected) => {
  expect(repaired(schema, sent)).toEqual(expected);
});

test.each([
  ...['', ' ', '1,5', '0x10', '007', '+1', 'NaN', '1e999', '1e-999', 'true'].map((x) => [
    number,
    x,
  ]),
  [number, null],
  [{ type: 'integer' }, '2.5'],
  [{ type: 'integer' }, '9007199254740993'],
  [{ type: 'integer' }, '1.0000000000000000001'],
  [{ type: 'array' }, '[9007199254740993]'],
  [{ type: 'array' }, 'a, b'],
  [{ type: 'boolean' }, '1'],
  [{ type: 'string' }, '007'],
  [{ type: ['string', 'number'] }, '7'],
  [{}, '7'],
  [{ patternProperties: { '^a': {} }, additionalProperties: number }, { a: '1' }],
])('for %j, %j is left alone', (schema, sent) => {
  expect(repaired(schema, sent)).toEqual(sent);
});

describe('in a union', () => {
  const shape = jsonSchemaOf(
    z.discriminatedUnion('kind', [
      z.strictObject({ kind: z.literal('count'), of: z.number(), unit: z.string() }),
      z.strictObject({ kind: z.literal('label'), of: z.string() }),
    ]),
  );

  test('the tag decides, and nulls for other branches go', () => {
    const count = { kind: 'count', of: '1', unit: 'kg' };
    expect(prepare(shape, count)).toEqual({ ...count, of: 1 });
    expect(prepare(shape, { kind: 'label', of: '1', unit: null })).toEqual({
      kind: 'label',
      of: '1',
    });
  });

  test('a real fault does not stop the repair of the rest', () => {
    expect(prepare(shape, { kind: 'count', of: '1' })).toEqual({ kind: 'count', of: 1 });
  });

  test('two readings are none', () => {
    const text = { type: 'string' };
    const anyOf = [objectOf({ a: number, b: text }), objectOf({ a: text, b: number })];
    expect(prepare({ anyOf }, { a: '1', b: '2' })).toEqual({ a: '1', b: '2' });
  });
});

test('recursion is followed deeper than the advertised schema shows', () => {
  const list = objectOf({ n: number, next: { anyOf: [{ type: 'null' }, { $ref: '#' }] } });
  const nest = (n) => Array.from({ length: 40 }).reduce((next) => ({ n: 1, next }), { n });
  expect(prepare(list, nest('2'))).toEqual(nest(2));
});

test('a long list is repaired to its end', () => {
  const list = (item) => Array.from({ length: 50_000 }, () => item);
  expect(repaired({ items: number }, list('1'))).toEqual(list(1));
});

test.each([
  ['loops', { ...objectOf({}), allOf: [{ $ref: '#' }] }],
  ['is exponential', exponentialSchema(60, (next) => ({ anyOf: [next, next] }))],
])('a schema that %s leaves the input to the app', (_, schema) => {
  const args = { tree: 'x' };
  expect(prepare(schema, args)).toBe(args);
});

test('"__proto__" is a key like any other', () => {
  const schema = { type: 'object', additionalProperties: objectOf({ a: number }) };
  const input = prepare(schema, '{"__proto__":{"a":"1"}}');
  expect(JSON.stringify(input)).toBe('{"__proto__":{"a":1}}');
});

describe('args', () => {
  const schema = objectOf({ a: number });

  test.each([undefined, null, '', 'null'])('of %j are an empty object', (args) => {
    expect(prepare(schema, args)).toEqual({});
  });

  test.each(['{"a":1}', JSON.stringify('{"a":1}')])('may be the text %s', (args) => {
    expect(prepare(schema, args)).toEqual({ a: 1 });
  });

  test('that are other text are refused', () => {
    expect(() => prepare(schema, 'a=1')).toThrow(
      expect.objectContaining({
        code: TesseronErrorCode.InputValidation,
        message: expect.stringMatching(/not JSON.*Pass an object/),
      }),
    );
  });

  test.each([
    [{ type: 'string' }, { value: 'hi' }, 'hi'],
    [{ type: 'string' }, '{"value":"hi"}', 'hi'],
    [{ type: 'string' }, 'hi', 'hi'],
    [{ type: 'string' }, '12', '12'],
    [{ type: 'string' }, '{}', '{}'],
    [{ type: 'string' }, {}, undefined],
    [number, { value: '2' }, 2],
    [number, { value: 2, extra: 1 }, 2],
    [{ type: 'array' }, '[1]', [1]],
    [{ type: ['number', 'null'] }, null, null],
    [{ type: ['number', 'object'] }, { value: 1, unit: 'kg' }, { value: 1, unit: 'kg' }],
  ])('for the wrapped %j, %j give %j', (wrapped, args, expected) => {
    expect(prepare(wrapped, args)).toEqual(expected);
  });
});

test('valid input is never changed', () => {
  const values = fc.sample(smallValue, seeded(300));
  fc.assert(
    fc.property(validSchema, (original) => {
      const accepts = oracle(original);
      const input = { schema: {}, original, wrappedIn: 'value' };
      const valid = values.filter((value) => accepts(value));
      fc.pre(valid.length > 0);
      expect(valid.filter((value) => prepareInput(input, { value }) !== value)).toEqual([]);
    }),
    seeded(600),
  );
});

test('no schema makes it throw, or change its argument', () => {
  fc.assert(
    fc.property(anySchema, smallValue, (schema, a) => {
      const args = { a, b: '1', c: null };
      const before = structuredClone(args);
      prepare(schema, args);
      expect(args).toEqual(before);
    }),
    seeded(1500),
  );
});

test.each([
  [{ type: 'string' }, 10482, '10482'],
  [{ enum: ['1', '2'] }, 2, '2'],
  [{ anyOf: [{ type: 'string' }, { type: 'null' }] }, -7, '-7'],
  [{ type: ['string', 'number'] }, 7, 7],
  [{ type: 'string' }, 19.9, 19.9],
  [{ type: 'string' }, 2 ** 60, 2 ** 60],
])('for %j, the number %d becomes %j', (id, given, repaired) => {
  expect(prepareInput(shapeInput(objectOf({ id }), 'portable'), { id: given })).toEqual({
    id: repaired,
  });
});
