import fc from 'fast-check';
import { expect, test } from 'vitest';
import { objectOf, seeded } from '../schemas/schemas.test.support.js';
import { extractJson, samplingPrompt } from './sampled-json.js';

const object = { type: 'object' };
const fence = (body) => `Here:\n\`\`\`${body}\`\`\`\nDone.`;

test('the model is shown the schema', () => {
  const prompt = samplingPrompt('Rate it.', { $schema: 'x', type: 'integer' });
  expect(prompt).toMatch(/^Rate it\.\n\n.*JSON Schema:\n{"type":"integer"}$/);
});

test.each([
  [' {"a":1}\n', object, { a: 1 }],
  ['null', { type: 'null' }, null],
  [fence('json\n{"a":1}\n'), object, { a: 1 }],
  [fence('\n42\n'), { type: 'number' }, 42],
  [fence('json\n{"a":"```"}\n'), object, { a: '```' }],
  ['Sure :-{ see [this] and [" then {"a":"} ]\\""} ok}', object, { a: '} ]"' }],
  ['As in [1, 2, 3, 4, 5], it is {"a":1}.', object, { a: 1 }],
  ['See [1]. With {"a":12345}, it is [2, 3].', { type: 'array' }, [2, 3]],
  ['Not {"example":"this"} but {"a":1}', objectOf({}, ['a']), { a: 1 }],
  ['The form is {"a": ...}, so: {"a":1}', object, { a: 1 }],
  ['It is [1]', object, [1]],
  ['I give it 4.', { type: 'integer' }, 4],
  ['It is "good", I think.', { enum: ['good', 'bad'] }, 'good'],
  ['good\n', { enum: ['good', 'bad'] }, 'good'],
  ['"hi"', { type: 'string' }, 'hi'],
  ['42', { type: 'string' }, '42'],
  ['Say "hi" to [1]', { type: 'string' }, 'Say "hi" to [1]'],
])('%j for %j is %j', (reply, schema, value) => {
  expect(extractJson(reply, schema)).toEqual({ value });
});

test.each([
  ['', object],
  ['I cannot help.', {}],
  ['{"items":[{"a":1},{"a":2},{"a":', object],
  ['{"inner":{"a":1},}', object],
  ['Either 4 or 5.', { type: 'integer' }],
  ['About 1,500.', { type: 'integer' }],
])('%j holds nothing certain for %j', (reply, schema) => {
  expect(extractJson(reply, schema)).toBeUndefined();
});

test.each(['[', '{"a":', '["[', '[[],', '{', '```'])(
  'a value is found after a flood of %s',
  (unit) => {
    expect(
      extractJson(`${unit.repeat(200_000)}\nso {"a":1}`, objectOf({ a: { const: 1 } }, ['a'])),
    ).toEqual({
      value: { a: 1 },
    });
  },
);

test('any object is found among stray brackets', () => {
  const prose = fc.string({ unit: fc.constantFrom('{ x', '}', '[', '] ', ' "so" ', ':', '\n') });
  const value = fc.dictionary(fc.string(), fc.jsonValue(), { minKeys: 1 });
  fc.assert(
    fc.property(prose, value, fc.nat(2), prose, (before, answer, indent, after) => {
      const json = JSON.stringify(answer, null, indent);
      const found = extractJson(`Well ${before} it is ${json}${after}`, object);
      expect(found).toEqual({ value: JSON.parse(json) });
    }),
    seeded(500),
  );
});
