import { deriveJsonSchema } from '@tesseron/core/internal';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { type } from 'arktype';
import fc from 'fast-check';
import * as v from 'valibot';
import { z } from 'zod';

export const seeded = (numRuns) => ({ seed: 7475, numRuns });

export const jsonSchemaOf = (schema, direction = 'input') =>
  deriveJsonSchema(schema, direction, 'test');

export const objectOf = (properties, required = []) => ({ type: 'object', properties, required });

const ajv = new Ajv2020({ strict: false, ownProperties: true, validateFormats: false });
// No generated schema needs this bookkeeping, and ajv's code for it throws on some.
ajv.opts.unevaluated = false;

/** What a schema means, by a validator that shares no code with ours. */
export const oracle = (schema) => ajv.compile(schema);

export const isWellFormed = (schema) => ajv.validateSchema(schema);

/** Each level refers twice to the next, so it has 2^levels leaves when spelled out. */
export function exponentialSchema(levels, combine = (next) => objectOf({ a: next, b: next })) {
  const $defs = { [`d${levels}`]: { type: 'number' } };
  for (let level = 0; level < levels; level++) {
    $defs[`d${level}`] = combine({ $ref: `#/$defs/d${level + 1}` });
  }
  return JSON.parse(JSON.stringify({ ...objectOf({ tree: { $ref: '#/$defs/d0' } }), $defs }));
}

/** The same order, as each library describes it. */
export const libraryOrders = {
  zod: z.object({
    quantity: z.int().min(1),
    size: z.enum(['s', 'm']),
    gift: z.boolean().optional(),
    note: z.string().nullable(),
    at: z.tuple([z.number(), z.number()]),
  }),
  Valibot: toStandardJsonSchema(
    v.object({
      quantity: v.pipe(v.number(), v.integer(), v.minValue(1)),
      size: v.picklist(['s', 'm']),
      gift: v.optional(v.boolean()),
      note: v.nullable(v.string()),
      at: v.tuple([v.number(), v.number()]),
    }),
  ),
  ArkType: type({
    quantity: 'number.integer >= 1',
    size: "'s' | 'm'",
    'gift?': 'boolean',
    note: 'string | null',
    at: ['number', 'number'],
  }),
};

// Schemas and values draw on the same few names and scalars, so that they often match.
const name = fc.constantFrom('a', 'b', 'c', '$ref');
const scalar = fc.constantFrom(null, true, false, 0, 1, 2.5, '', 'a', '1', 'true', 'null', '[1]');
const typeName = fc.constantFrom('string', 'number', 'integer', 'boolean', 'null');
const few = (member, minLength = 0) => fc.array(member, { minLength, maxLength: 3 });
const mapOf = (key, member, maxKeys = 3) => fc.dictionary(key, member, { maxKeys });
const someOf = (model) => fc.record(model, { requiredKeys: [] });
const asJson = (value) => JSON.parse(JSON.stringify(value));

export const smallValue = fc
  .letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, scalar, few(tie('value')), mapOf(name, tie('value'))),
  }))
  .value.map(asJson);

const leaf = fc.oneof(
  fc.record({ type: typeName }),
  fc.record({ type: fc.uniqueArray(typeName, { minLength: 1, maxLength: 3 }) }),
  fc.record({ const: scalar }),
  fc.record({ enum: fc.uniqueArray(scalar, { minLength: 1, maxLength: 4 }) }),
  someOf({ type: typeName, minimum: fc.nat(2), maxLength: fc.nat(2), pattern: fc.constant('^a') }),
  fc.boolean(),
);

/** References sit only under an item or a property, where they cannot loop without end. */
function subschemas(reference) {
  return fc.letrec((tie) => {
    const member = fc.oneof(
      { arbitrary: tie('schema'), weight: 4 },
      { arbitrary: reference, weight: 1 },
    );
    const object = someOf({
      type: fc.constant('object'),
      properties: mapOf(name, member),
      required: fc.uniqueArray(name, { maxLength: 2 }),
      additionalProperties: member,
      patternProperties: mapOf(fc.constantFrom('^a', '^[bc]'), member, 1),
    });
    const array = someOf({
      type: fc.constant('array'),
      prefixItems: few(member, 1),
      items: member,
    });
    const combinator = fc.oneof(
      mapOf(fc.constantFrom('anyOf', 'oneOf', 'allOf'), few(tie('schema'), 1), 2),
      mapOf(fc.constantFrom('not', 'if', 'then', 'else'), tie('schema'), 2),
    );
    const mixed = fc.tuple(object, combinator).map((parts) => Object.assign({}, ...parts));
    return { schema: fc.oneof({ maxDepth: 3 }, leaf, object, array, combinator, mixed) };
  }).schema;
}

const subschema = subschemas(fc.record({ $ref: fc.constantFrom('#', '#/$defs/shared') }));

export const validSchema = fc
  .tuple(subschema, subschema)
  .map(([root, shared]) =>
    asJson({ ...(typeof root === 'boolean' ? { allOf: [root] } : root), $defs: { shared } }),
  );

const keyword = fc.constantFrom(
  ...'type properties required items prefixItems additionalItems additionalProperties'.split(' '),
  ...'patternProperties propertyNames anyOf oneOf allOf not enum const default pattern'.split(' '),
  ...'format minimum exclusiveMinimum maxItems description nullable id a __proto__'.split(' '),
  ...'$ref $defs $id $schema $anchor $async constructor'.split(' '),
);
const word = fc.constantFrom('object', 'array', 'string', '#', '#/$defs/a', '#/%', '#a', '(', 'a');

/** JSON made of schema words, in any arrangement. */
export const garbledSchema = fc
  .letrec((tie) => ({
    object: mapOf(keyword, tie('value'), 6),
    value: fc.oneof({ maxDepth: 4 }, word, scalar, few(tie('value')), tie('object'), tie('object')),
  }))
  .object.map(asJson);

export const anySchema = fc.oneof(validSchema, garbledSchema, garbledSchema, fc.jsonValue());
