import { specTypeSchemas } from '@modelcontextprotocol/client';
import { ElicitRequestFormParamsSchema } from '@modelcontextprotocol/sdk/types.js';
import { AjvJsonSchemaValidator } from '@modelcontextprotocol/server/validators/ajv';
import { toFormSchema } from '@tesseron/core/internal';
import { type } from 'arktype';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { toMcpForm } from './form.js';
import { garbledSchema, jsonSchemaOf, objectOf, seeded } from './schemas.test.support.js';

const validator = new AjvJsonSchemaValidator();
const titled = [
  { const: 'a', title: 'First' },
  { const: 'b', title: 'Second' },
];

/** Each client must keep every keyword, and the server must be able to check the answer. */
function expectAccepted(requestedSchema) {
  const params = { message: 'Well?', requestedSchema };
  expect(ElicitRequestFormParamsSchema.parse(params)).toEqual(params);
  expect(specTypeSchemas.ElicitRequestFormParams['~standard'].validate(params).value).toEqual(
    params,
  );
  expect(() => validator.getValidator(requestedSchema)).not.toThrow();
}

function shown(field) {
  const form = toMcpForm(toFormSchema(objectOf({ field })));
  expectAccepted(form);
  return form.properties.field;
}

test.each([
  {
    type: 'string',
    title: 'Name',
    description: 'Yours',
    default: 'x',
    minLength: 1,
    format: 'uri',
  },
  { type: 'integer', minimum: 1, maximum: 9, default: 3 },
  { type: 'number', default: 9.5 },
  { type: 'boolean', default: false },
  { type: 'string', enum: ['a', 'b'], default: 'a' },
  { type: 'string', enum: ['a', 'b'], enumNames: ['First', 'Second'] },
  { type: 'string', oneOf: titled, default: 'b' },
  { type: 'array', items: { type: 'string', enum: ['a', 'b'] }, minItems: 1, default: ['a'] },
  { type: 'array', items: { anyOf: titled }, maxItems: 2 },
])('%j is kept exactly', (field) => {
  expect(shown(field)).toEqual(field);
});

test.each([
  ['an email', z.email(), { type: 'string', format: 'email' }],
  ['a uuid', z.uuid(), { type: 'string' }],
  ['a positive integer', z.int().positive(), { type: 'integer', minimum: 1 }],
  ['a fraction', z.number().gt(0).lt(1), { type: 'number', minimum: 0, maximum: 1 }],
  ['a literal', z.literal('a'), { type: 'string', enum: ['a'] }],
  ['a true', z.literal(true), { type: 'boolean' }],
  ['some numbers', z.literal([1, 2]), { type: 'number', description: 'One of: 1, 2.' }],
  ['literals', z.literal('a').or(z.literal('b')), { type: 'string', enum: ['a', 'b'] }],
  [
    'literals, one titled',
    z.literal('a').meta({ title: 'First' }).or(z.literal('b')),
    { type: 'string', oneOf: [titled[0], { const: 'b', title: 'b' }] },
  ],
  ['a list', type("('a'|'b')[]"), { type: 'array', items: { type: 'string', enum: ['a', 'b'] } }],
])('%s from a library is reduced to what forms have', (_, schema, expected) => {
  expect(shown(jsonSchemaOf(schema))).toEqual(expected);
});

test('an enum gains its type, and loses a default that it does not offer', () => {
  expect(shown({ enum: ['a'], default: 'z' })).toEqual({ type: 'string', enum: ['a'] });
});

test('only fields that exist are required', () => {
  const form = objectOf({ a: { type: 'string' } }, ['a', 'constructor', 7]);
  expect(toMcpForm(form).required).toEqual(['a']);
});

test('any field becomes one that clients accept', () => {
  const kind = fc.constantFrom('string', 'integer', 'boolean', 'array', undefined);
  fc.assert(
    fc.property(garbledSchema, kind, (field, kind) => {
      expectAccepted(toMcpForm(objectOf({ a: { ...field, type: kind } }, ['a'])));
    }),
    seeded(300),
  );
});
