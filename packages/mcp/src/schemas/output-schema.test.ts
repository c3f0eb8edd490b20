import { AjvJsonSchemaValidator as NewValidator } from '@modelcontextprotocol/client/validators/ajv';
import { ToolSchema } from '@modelcontextprotocol/sdk/types.js';
import { AjvJsonSchemaValidator as OldValidator } from '@modelcontextprotocol/sdk/validation/ajv';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { shapeOutput } from './output-schema.js';
import {
  anySchema,
  jsonSchemaOf,
  libraryOrders,
  objectOf,
  oracle,
  seeded,
  smallValue,
  validSchema,
} from './schemas.test.support.js';

const validators = [new OldValidator(), new NewValidator()];

/** Compiles as each client does, and gives their verdicts on a value. */
function inClients(schema) {
  const compiled = validators.map((validator) => validator.getValidator(schema));
  return (value) => compiled.map((validate) => validate(value).valid);
}

test.each(Object.entries(libraryOrders))('a schema from %s is still enforced', (_, order) => {
  const good = { quantity: 1, size: 's', note: null, at: [1, 2] };
  for (const mode of ['portable', 'exact']) {
    const verdicts = inClients(shapeOutput(jsonSchemaOf(order, 'output'), mode));
    expect(verdicts(good)).toEqual([true, true]);
    expect(verdicts({ ...good, size: 'xl' })).toEqual([false, false]);
  }
});

test.each([
  ['a price in cents', z.number().multipleOf(0.01), 19.99],
  ['a pattern with flags', z.string().regex(/^abc$/i), 'ABC'],
  ['an international URL', z.url(), 'https://example.com/é'],
  ['an undefined field', z.object({ a: z.any() }), { a: undefined }],
])('clients accept %s that the app accepted', (_, schema, value) => {
  const sent = JSON.parse(JSON.stringify(schema.parse(value)));
  const original = jsonSchemaOf(schema, 'output');
  expect(inClients(original)(sent)).toEqual([false, false]);
  expect(inClients(shapeOutput(original, 'portable'))(sent)).toEqual([true, true]);
});

test('an optional field named like an inherited one may be absent', () => {
  const schema = shapeOutput(objectOf({ constructor: { type: 'string' } }), 'portable');
  expect(inClients(schema)({})).toEqual([true, true]);
});

test.each(['portable', 'exact'])(
  'a name with half a surrogate pair is beyond %s repair',
  (mode) => {
    expect(shapeOutput(objectOf({ '\ud800': { type: 'string' } }), mode)).toBeUndefined();
    expect(shapeOutput(objectOf({ '😀': { type: 'string' } }), mode)).toBeDefined();
  },
);

test('a root that is no object stays so, and a union of objects is one', () => {
  expect(shapeOutput({ type: 'array' }, 'portable')).toEqual({ type: 'array', items: {} });
  expect(shapeOutput({ oneOf: [objectOf({}), objectOf({})] }, 'portable').type).toBe('object');
});

test.each([null, 'object', { not: {} }])('%j is beyond repair', (original) => {
  expect(shapeOutput(original, 'portable')).toBeUndefined();
});

test('exact mode keeps a schema that compiles, and rewrites one that does not', () => {
  const original = { ...objectOf({ a: { $ref: '#/$defs/a' } }), $defs: { a: { pattern: '^a' } } };
  expect(shapeOutput(original, 'exact')).toBe(original);
  expect(shapeOutput({ type: 'string', pattern: '(' }, 'exact')).toEqual({ type: 'string' });
});

const chain = (length) => ({
  ...objectOf({ a: { $ref: '#/$defs/0' } }),
  $defs: Object.fromEntries(
    Array.from({ length }, (_, at) => [at, { items: { $ref: `#/$defs/${(at + 1) % length}` } }]),
  ),
});
const many = (length, make) => Array.from({ length }, (_, index) => make(index));

test.each([
  ['a wide union', { anyOf: many(3000, (index) => ({ const: index })) }],
  ['a wide tuple', { prefixItems: many(3000, (index) => ({ const: index })) }],
  ['many unions', { allOf: many(900, (index) => ({ anyOf: [{ const: index }, {}] })) }],
  ['a wide object', objectOf(Object.fromEntries(many(2500, (at) => [at, { type: 'null' }])))],
  ['a chain of references', chain(98)],
  ['a long chain of references', chain(1500)],
])("%s does not overflow a client's compiler", (_, original) => {
  for (const mode of ['portable', 'exact']) {
    expect(() => inClients(shapeOutput(original, mode))(null)).not.toThrow();
  }
});

test('any JSON schemas to a schema that both clients compile, or to none', () => {
  fc.assert(
    fc.property(anySchema, fc.constantFrom('portable', 'exact'), (original, mode) => {
      const outputSchema = shapeOutput(original, mode);
      fc.pre(outputSchema !== undefined);
      expect(() => inClients(outputSchema)).not.toThrow();
      if (outputSchema.type !== 'object') return;
      const tool = { name: 'x', inputSchema: { type: 'object' }, outputSchema };
      expect(ToolSchema.safeParse(tool).error).toBeUndefined();
    }),
    seeded(600),
  );
});

test('the shaped schema accepts whatever the original accepts', () => {
  const values = fc.sample(smallValue, seeded(300));
  fc.assert(
    fc.property(validSchema, (original) => {
      const accepts = oracle(original);
      const valid = values.filter((value) => accepts(value));
      fc.pre(valid.length > 0);
      const verdicts = inClients(shapeOutput(original, 'portable'));
      expect(valid.filter((value) => verdicts(value).includes(false))).toEqual([]);
    }),
    seeded(400),
  );
});
