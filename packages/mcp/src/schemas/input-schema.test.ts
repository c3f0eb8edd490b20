import { specTypeSchemas } from '@modelcontextprotocol/client';
import { ToolSchema } from '@modelcontextprotocol/sdk/types.js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { shapeInput } from './input-schema.js';
import {
  anySchema,
  exponentialSchema,
  isWellFormed,
  jsonSchemaOf,
  libraryOrders,
  objectOf,
  oracle,
  seeded,
} from './schemas.test.support.js';

const portable = (schema) => shapeInput(schema, 'portable').schema;
const field = (schema, $defs = {}) => portable({ ...objectOf({ x: schema }), $defs }).properties.x;

function expectListable(inputSchema) {
  const tool = { name: 'x', inputSchema };
  expect(ToolSchema.safeParse(tool).error).toBeUndefined();
  expect(specTypeSchemas.Tool['~standard'].validate(tool).issues).toBeUndefined();
}

function expectPortable(schema) {
  expect(schema).toBeTypeOf('object');
  expect(Object.keys(schema).filter((key) => /^(\$|oneOf|prefixItems|not)/.test(key))).toEqual([]);
  const types = [schema.type].flat();
  if (types.includes('array')) expect(schema.items).toBeDefined();
  const { properties = {}, patternProperties = {}, anyOf = [], allOf = [], items = [] } = schema;
  const inner = [Object.values(properties), Object.values(patternProperties), anyOf, allOf, items];
  if (typeof schema.additionalProperties === 'object') inner.push(schema.additionalProperties);
  for (const subschema of inner.flat()) expectPortable(subschema);
}

test.each(Object.entries(libraryOrders))('a schema from %s keeps its meaning', (_, order) => {
  const schema = portable(jsonSchemaOf(order));
  expectPortable(schema);
  const accepts = oracle(schema);
  const good = { quantity: 1, size: 's', note: null, at: [1, 2] };
  expect(accepts(good)).toBe(true);
  for (const fault of [{ quantity: 0 }, { size: 'xl' }, { note: 1 }, { at: ['1', 2] }]) {
    expect(accepts({ ...good, ...fault })).toBe(false);
  }
});

describe('the root', () => {
  test('of a discriminated union keeps every tag, and says which fields go together', () => {
    const payment = z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('card'), cents: z.number(), number: z.string() }),
      z.object({ kind: z.literal('cash'), cents: z.number(), change: z.boolean().optional() }),
    ]);
    expect(portable(jsonSchemaOf(payment))).toEqual({
      type: 'object',
      description: 'Give one of: {kind: "card", cents, number}, {kind: "cash", cents, change?}.',
      properties: {
        kind: { type: 'string', enum: ['card', 'cash'] },
        cents: { type: 'number' },
        number: { type: 'string' },
        change: { type: 'boolean' },
      },
      required: ['kind', 'cents'],
    });
  });

  test('of an intersection requires what any part requires', () => {
    const allOf = [
      objectOf({ a: { type: 'number', minimum: 1 } }, ['a']),
      objectOf({ a: { type: 'integer', minimum: 3 }, b: { type: 'string' } }, ['b']),
    ];
    expect(portable({ allOf })).toEqual(
      objectOf({ a: { type: 'integer', minimum: 3 }, b: { type: 'string' } }, ['a', 'b']),
    );
  });

  test('does not hold a shared field to what one branch asks of it', () => {
    const oneOf = [{ properties: { a: { const: 'x' } } }, { required: ['b'] }];
    const { properties } = portable({ ...objectOf({ a: { type: 'string' } }), oneOf });
    expect(properties.a).toEqual({ type: 'string' });
  });

  test.each([{}, { type: 'object' }, { type: ['object', 'null'] }])(
    '%j gains properties',
    (root) => {
      expect(portable(root)).toEqual({ type: 'object', properties: {} });
    },
  );

  test.each([{ type: 'string' }, { enum: [1, 2] }, { anyOf: [{ type: 'string' }, objectOf({})] }])(
    '%j is wrapped',
    (original) => {
      expect(shapeInput(original, 'portable')).toEqual({
        schema: objectOf({ value: original }, ['value']),
        original,
        wrappedIn: 'value',
      });
    },
  );

  test.each([
    ['text', 'object', /not a JSON Schema/],
    ['a dangling reference', { $ref: '#/$defs/gone' }, /points at nothing/],
    ['unsatisfiable', { not: {} }, /accepts no value/],
    ['huge', objectOf({ a: { description: 'x'.repeat(2e6) } }), /limit of 1000000/],
  ])('that is %s is beyond repair', (_, original, problem) => {
    const shaped = shapeInput(original, 'portable');
    expect(shaped.problem).toMatch(problem);
    expect(shaped.schema).toEqual({ type: 'object', properties: {}, additionalProperties: true });
  });
});

describe('references', () => {
  test.each([
    ['an escaped pointer', '#/$defs/a~1b%20c', { 'a/b c': { type: 'number' } }],
    ['an anchor', '#n', { a: { $anchor: 'n', type: 'number' } }],
    ['an id', 'N', { a: { $id: 'N', type: 'number' } }],
  ])('by %s are inlined', (_, $ref, $defs) => {
    expect(field({ $ref, title: 'Own' }, $defs)).toEqual({ type: 'number', title: 'Own' });
  });

  test.each(['#/$defs/gone', '#/constructor', 'other.json', 7])('to %j take anything', ($ref) => {
    expect(field({ $ref })).toEqual({});
  });

  test('that recur are shown twice, then only by type', () => {
    const Node = z.object({
      get next() {
        return Node.optional();
      },
    });
    const { next } = portable(jsonSchemaOf(Node)).properties;
    expect(next).toEqual({ type: 'object', properties: { next: { type: 'object' } } });
  });

  test.each([
    ['properties', undefined],
    ['anyOf', (next) => ({ anyOf: [next, next] })],
    ['allOf', (next) => ({ allOf: [next, next] })],
    ['tuples', (next) => ({ prefixItems: [next, next] })],
  ])('that multiply through %s give a result in proportion to the source', (_, combine) => {
    const original = exponentialSchema(60, combine);
    const { schema, problem } = shapeInput(original, 'portable');
    expect(problem).toBeUndefined();
    expect(JSON.stringify(schema).length).toBeLessThan(8 * JSON.stringify(original).length);
  });
});

describe('a field', () => {
  test.each([
    [true, {}],
    [false, undefined],
    [{ type: 'array' }, { type: 'array', items: {} }],
    [{ type: 'string', required: true, description: 7, minLength: -1 }, { type: 'string' }],
    [{ type: 'text', enum: [], pattern: 7, exclusiveMinimum: true }, {}],
    [
      { type: 'object', properties: [] },
      { type: 'object', properties: {} },
    ],
    [{ type: 'string', nullable: true }, { anyOf: [{ type: 'string' }, { type: 'null' }] }],
    [jsonSchemaOf(z.int()), { type: 'integer' }],
    [jsonSchemaOf(z.iso.datetime()), { type: 'string', format: 'date-time' }],
  ])('%j becomes %j', (original, expected) => {
    expect(field(original)).toEqual(expected);
  });

  test.each([
    { prefixItems: [{ type: 'string' }, { type: 'number' }], items: false },
    { items: [{ type: 'string' }, { type: 'number' }], additionalItems: false },
  ])('that is a tuple becomes an array that tells the order', (tuple) => {
    expect(field({ type: 'array', ...tuple })).toEqual({
      type: 'array',
      description: 'Items in order: string, number.',
      items: { anyOf: [{ type: 'string' }, { type: 'number' }] },
      maxItems: 2,
    });
  });

  test('keeps data and names that look like keywords', () => {
    const data = { $ref: '#/nowhere', $schema: 1, items: true };
    const original = JSON.parse('{"type":"object","properties":{"$ref":{},"__proto__":{}}}');
    original.properties.$defs = { const: data, enum: [data], default: data, examples: [data] };
    expect(JSON.stringify(portable(original))).toBe(JSON.stringify(original));
  });
});

describe('exact mode', () => {
  test('passes a schema through untouched', () => {
    const original = exponentialSchema(3);
    expect(shapeInput(original, 'exact').schema).toBe(original);
  });

  test('only adds the type to a union of objects', () => {
    const oneOf = [objectOf({ a: {} }), objectOf({ b: {} })];
    expect(shapeInput({ oneOf }, 'exact').schema).toEqual({ type: 'object', oneOf });
  });

  test.each([{ type: 'string' }, objectOf({ a: true }), objectOf({ a: { $ref: '#/gone' } })])(
    'rewrites %j, which would break the whole list',
    (original) => {
      expect(shapeInput(original, 'exact')).toEqual(shapeInput(original, 'portable'));
    },
  );
});

test('any JSON schemas to a portable schema that both clients list', () => {
  fc.assert(
    fc.property(anySchema, (original) => {
      const before = JSON.stringify(original);
      const schema = portable(original);
      expect(schema).toMatchObject({ type: 'object', properties: expect.any(Object) });
      expect(schema.anyOf ?? schema.allOf ?? schema.enum).toBeUndefined();
      expectPortable(schema);
      expect(isWellFormed(schema)).toBe(true);
      expectListable(schema);
      expectListable(shapeInput(original, 'exact').schema);
      expect(JSON.stringify(original)).toBe(before);
    }),
    seeded(1500),
  );
});

test.each(['exact', 'portable'])('%s schemas do not advertise x-mcp-header', (mode) => {
  const marked = { type: 'string', 'x-mcp-header': 'Region' };
  const original = {
    type: 'object',
    properties: { region: marked, nested: { anyOf: [marked] }, far: { $ref: '#/components/far' } },
    components: { far: { ...marked } },
  };
  expect(JSON.stringify(shapeInput(original, mode).schema)).not.toContain('x-mcp-header');
  expect(marked).toHaveProperty('x-mcp-header');
  const named = { type: 'object', properties: { 'x-mcp-header': { type: 'string' } } };
  expect(shapeInput(named, mode).schema).toEqual(named);
});

test.each(['^(?=.*\\d).{8,}$', '(?<!-)x', '^(a)\\1$', '^\\p{L}+$'])(
  'the pattern %s moves to the description',
  (pattern) => {
    const { schema } = shapeInput(
      objectOf({ word: { type: 'string', description: 'A word.', pattern } }),
      'portable',
    );
    expect(schema.properties.word).toEqual({
      type: 'string',
      description: `A word. Must match the pattern ${pattern}`,
    });
  },
);

test('a definition with many references is spelt out once, and named where it is used', () => {
  const fields = (count, schemaOf) =>
    Object.fromEntries(Array.from({ length: count }, (_, at) => [`field${at}`, schemaOf(at)]));
  const original = {
    ...objectOf(fields(40, () => ({ $ref: '#/$defs/Address', description: 'Where to.' }))),
    $defs: {
      Address: objectOf(
        fields(30, (at) => ({ type: 'string', description: `Line ${at} of the address` })),
      ),
    },
  };
  const { schema } = shapeInput(original, 'portable');
  expect(JSON.stringify(schema).length).toBeLessThan(2 * JSON.stringify(original).length);
  expect(Object.keys(schema.properties.field0.properties)).toHaveLength(30);
  expect(schema.properties.field0.description).toBe('Where to. This defines the type "Address 1".');
  expect(schema.properties.field39).toMatchObject({
    type: 'object',
    description: 'Where to. Same form as the type "Address 1".',
  });
});
