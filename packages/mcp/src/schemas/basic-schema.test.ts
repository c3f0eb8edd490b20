import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shapeToolInput } from './input-schema.js';
import { everySchemaIn } from './references.js';
import { anySchema, objectOf, seeded } from './schemas.test.support.js';

const REFUSED = [
  'const',
  'exclusiveMinimum',
  'exclusiveMaximum',
  'additionalProperties',
  'propertyNames',
  'uniqueItems',
  'allOf',
];

test('no schema keeps what the Gemini API refuses', () => {
  fc.assert(
    fc.property(anySchema, (original) => {
      for (const schema of everySchemaIn(shapeToolInput(original, 'basic').schema)) {
        expect(REFUSED.filter((keyword) => keyword in schema)).toEqual([]);
        expect((schema.enum ?? []).filter((value) => typeof value !== 'string')).toEqual([]);
        expect(Array.isArray(schema.type)).toBe(false);
      }
    }),
    seeded(300),
  );
});

test('what is dropped is said in words', () => {
  const fields = {
    kind: { const: 'card' },
    size: { enum: [1, 2], description: 'Litres.' },
    price: { type: ['number', 'null'], exclusiveMinimum: 0 },
    tags: { type: 'array', items: { type: 'string' }, uniqueItems: true },
    counts: { type: 'object', additionalProperties: { type: 'integer' } },
  };
  expect(shapeToolInput(objectOf(fields), 'basic').schema.properties).toEqual({
    kind: { type: 'string', enum: ['card'] },
    size: { type: 'number', description: 'Litres. One of: 1, 2.' },
    price: { type: 'number', nullable: true, description: 'Greater than 0.' },
    tags: { type: 'array', items: { type: 'string' }, description: 'No item twice.' },
    counts: {
      type: 'object',
      properties: {},
      description: 'Any further field matches {"type":"integer"}.',
    },
  });
});
