import { Type } from '@sinclair/typebox';
import { expect, test } from 'vitest';
import { fromJsonSchema } from './index.js';

const issuesOf = (schema, value) => fromJsonSchema(schema)['~standard'].validate(value).issues;
const pathsOf = (schema, value) => issuesOf(schema, value)?.map(({ path }) => path);

test('each issue is at the field that has to change', () => {
  const line = { type: 'object', properties: { n: { minimum: 1 } }, required: ['sku'] };
  const schema = {
    properties: { lines: { items: { $ref: '#/$defs/line' } }, 'größe/~ %': { type: 'string' } },
    additionalProperties: false,
    $defs: { line },
  };
  expect(pathsOf(schema, { lines: [{ n: 0 }], 'größe/~ %': 1, extra: 1 })).toEqual([
    ['lines', 0, 'sku'],
    ['lines', 0, 'n'],
    ['größe/~ %'],
    ['extra'],
  ]);
  expect(issuesOf(schema, { lines: [{ sku: 'a' }] })).toBeUndefined();
});

test('reads OpenAPI 3.0, shows it as JSON Schema, and leaves the original alone', () => {
  const price = { type: 'number', nullable: true, minimum: 0, exclusiveMinimum: true };
  const schema = Object.freeze({ properties: { price: Object.freeze(price) } });
  expect([null, 1, 0].map((price) => !issuesOf(schema, { price }))).toEqual([true, true, false]);
  expect(fromJsonSchema(schema)['~standard'].jsonSchema.input()).toEqual({
    properties: { price: { type: ['number', 'null'], exclusiveMinimum: 0 } },
  });
});

test('follows a recursive TypeBox schema', () => {
  const Tree = Type.Recursive((Self) => Type.Object({ n: Type.Number(), kids: Type.Array(Self) }));
  const tree = { n: 1, kids: [{ n: 'two', kids: [] }] };
  expect(pathsOf(Type.Object({ tree: Tree }), { tree })).toEqual([['tree', 'kids', 0, 'n']]);
});

test('judges a result as the agent will get it', () => {
  const schema = { properties: { at: { type: 'string' }, note: { type: 'string' } } };
  expect(issuesOf(schema, { at: new Date(0), note: undefined })).toBeUndefined();
  expect(issuesOf({ type: 'object' }, undefined)).toHaveLength(1);
});

test('says what is wrong with the schema itself, whatever the value', () => {
  const loose = { properties: { pet: { $ref: '#/components/schemas/Pet' } } };
  expect(() => issuesOf(loose, {})).toThrow('"#/components/schemas/Pet" leads nowhere');
  expect(() => issuesOf({ items: { pattern: '(' } }, [])).toThrow('Invalid regular expression');
  expect(() => fromJsonSchema('{}')).toThrow('as an object');
});
