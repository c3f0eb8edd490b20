import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { shapeInput } from './input-schema.js';
import { completeArgument, promptArguments } from './prompt-arguments.js';
import { jsonSchemaOf } from './schemas.test.support.js';

const schema = z.object({
  tone: z.enum(['formal', 'Friendly', 'dry']).meta({ id: 'Tone', description: 'How it sounds' }),
  length: z.union([z.literal('auto'), z.literal(100), z.null()]).optional(),
  signed: z.boolean().default(true),
  topic: z.string(),
});

describe.each(['portable', 'exact'])('in %s mode', (mode) => {
  const input = shapeInput(jsonSchemaOf(schema), mode);

  test('each field is an argument', () => {
    expect(promptArguments(input)).toEqual([
      { name: 'tone', description: 'How it sounds', required: true },
      { name: 'length', required: false },
      { name: 'signed', required: false },
      { name: 'topic', required: true },
    ]);
  });

  test.each([
    ['tone', 'f', ['formal', 'Friendly']],
    ['length', '', ['auto', '100']],
    ['signed', 'T', ['true']],
    ['topic', '', []],
    ['constructor', '', []],
  ])('%s completes %j to %j', (name, prefix, values) => {
    expect(completeArgument(input, name, prefix)).toEqual(values);
  });
});

test('an input that is no object is one argument', () => {
  const input = shapeInput({ enum: ['a', 'b'] }, 'portable');
  expect(promptArguments(input)).toEqual([{ name: 'value', required: true }]);
  expect(completeArgument(input, 'value', 'b')).toEqual(['b']);
});
