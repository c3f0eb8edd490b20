import { Type } from '@sinclair/typebox';
import { convertSchema } from '@sodaru/yup-to-json-schema';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import * as Schema from 'effect/Schema';
import * as v from 'valibot';
import { afterEach, describe, expect, test, vi } from 'vitest';
import * as yup from 'yup';
import * as mini from 'zod/mini';
import { z as z23 } from 'zod-3.23';
import { z as z24 } from 'zod-3.24';
import { z as z25 } from 'zod-3.25';
import { zodToJsonSchema } from 'zod-to-json-schema';
import { TesseronClient } from '../client.js';
import { REGISTRY } from '../declarations.js';
import { fromJsonSchema } from '../json-schema/index.js';
import { createTestAgent } from '../testing/index.js';

afterEach(() => vi.restoreAllMocks());
const watchWarnings = () => vi.spyOn(console, 'warn').mockImplementation(() => {});

const FIELDS = { type: 'object', properties: { title: { type: 'string' } }, required: ['title'] };
const typeBox = Type.Object({ title: Type.String() });
const effect = Schema.Struct({ title: Schema.String });

/** Each library's schema, and its converter as the warning prints it. */
const LIBRARIES = {
  'zod 3.24': [z24.object({ title: z24.string() }), '(schema) => zodToJsonSchema(schema)'],
  'zod 3.25': [z25.object({ title: z25.string() }), '(schema) => zodToJsonSchema(schema)'],
  'zod/mini': [
    mini.object({ title: mini.string() }),
    '(schema, { io }) => z.toJSONSchema(schema, { io })',
  ],
  Valibot: [v.object({ title: v.pipe(v.string(), v.trim()) }), 'toStandardJsonSchema'],
  Yup: [yup.object({ title: yup.string().required() }), '(schema) => convertSchema(schema)'],
  Effect: [Schema.toStandardSchemaV1(effect), 'Schema.toStandardJSONSchemaV1'],
  TypeBox: [fromJsonSchema(typeBox)],
  'JSON Schema': [fromJsonSchema(FIELDS)],
};

/** Runs a printed line, with what it says to import. */
function runLine(line, tesseron) {
  const scope = { tesseron, zodToJsonSchema, z: mini, toStandardJsonSchema, convertSchema, Schema };
  new Function(...Object.keys(scope), line)(...Object.values(scope));
}

describe.each(Object.entries(LIBRARIES))('%s', (_, [schema, converter]) => {
  const line = converter ? `tesseron.convertSchemasWith(${converter})` : '';

  if (converter) {
    test('without the line, the warning prints it, and it works after connecting too', async () => {
      const warn = watchWarnings();
      const client = new TesseronClient();
      client
        .action('add')
        .input(schema)
        .handler(() => {});
      const agent = await createTestAgent(client);
      expect(warn.mock.calls).toEqual([[expect.stringContaining('"add"')]]);
      expect(warn.mock.calls[0][0].split('add once: ')[1]).toBe(line);

      const changed = new Promise((resolve) => client[REGISTRY].actions.changed.add(resolve));
      runLine(line, client);
      await changed;
      expect(agent.actions[0].inputSchema).toMatchObject(FIELDS);
    });
  }

  test.each(['before', 'after'])('has fields everywhere, with the line %s', async (when) => {
    const warn = watchWarnings();
    const client = new TesseronClient();
    if (when === 'before') runLine(line, client);
    client
      .action('add')
      .input(schema)
      .output(schema)
      .strictOutput()
      .handler((input) => (input.title === 'bad' ? {} : input));
    client
      .action('ask')
      .handler(async (_, ctx) => [
        await ctx.elicit({ question: 'Which?', schema }),
        await ctx.sample({ prompt: 'Which?', schema }),
      ]);
    client
      .resource('last')
      .output(schema)
      .read(() => ({ title: 'a' }));
    client
      .prompt('plan')
      .input(schema)
      .handler(({ title }) => title);
    if (when === 'after') runLine(line, client);

    const onElicit = vi.fn(() => ({ action: 'accept', value: { title: 'form' } }));
    const onSample = vi.fn(() => '{"title":"model"}');
    const agent = await createTestAgent(client, { onElicit, onSample });
    expect(await agent.invoke('add', { title: 'Milk' })).toEqual({ title: 'Milk' });
    await expect(agent.invoke('add', {})).rejects.toThrow('Invalid input for "add": title: ');
    await expect(agent.invoke('add', { title: 'bad' })).rejects.toThrow('Invalid output');
    await expect(agent.prompt('plan', {})).rejects.toThrow('title: ');
    expect(await agent.invoke('ask')).toEqual([{ title: 'form' }, { title: 'model' }]);

    const { prompts, resources } = client[REGISTRY];
    expect([
      agent.actions[0].inputSchema,
      agent.actions[0].outputSchema,
      prompts.entries()[0].inputSchema,
      resources.entries()[0].outputSchema,
      onElicit.mock.calls[0][0].schema,
      onSample.mock.calls[0][0].schema,
    ]).toMatchObject(Array(6).fill(FIELDS));
    expect(warn).not.toHaveBeenCalled();
  });
});

const text = z24.string();

// biome-ignore format: a table
test.each([
  ['zod 3.24', z24.object({ a: text, b: text.optional(), n: z24.number().nullable(), size: z24.enum(['s', 'm']) })],
  ['Valibot', v.object({ a: v.string(), b: v.nullish(v.string()), n: v.number(), size: v.picklist(['s', 'm']) })],
  ['Yup', yup.object({ a: yup.string(), b: yup.string().nullable(), n: yup.number(), size: yup.string().oneOf(['s', 'm']) })],
  ['Effect', Schema.toStandardSchemaV1(Schema.Struct({ a: Schema.String, b: Schema.optional(Schema.String), n: Schema.optional(Schema.Number), size: Schema.Literals(['s', 'm']) }))],
])('a form shows the optional, number and choice fields of %s', async (library, schema) => {
  const client = new TesseronClient();
  runLine(`tesseron.convertSchemasWith(${LIBRARIES[library][1]})`, client);
  client.action('ask').handler((_, ctx) => ctx.elicit({ question: 'Which?', schema }));
  const onElicit = vi.fn(() => false);
  await (await createTestAgent(client, { onElicit })).invoke('ask');
  expect(onElicit.mock.calls[0][0].schema.properties).toMatchObject({
    a: { type: 'string' },
    b: { type: 'string' },
    n: { type: 'number' },
    size: { enum: ['s', 'm'] },
  });
});

test.each([
  ['zod 3.23', z23.object({}), 'npm install zod@^3.24'],
  ['TypeBox', typeBox, 'fromJsonSchema(schema)'],
  ['JSON Schema', FIELDS, 'fromJsonSchema(schema)'],
  ['Effect', Schema.Struct({}), 'Schema.toStandardSchemaV1(schema)'],
])('bare %s is refused, with the action and the fix', async (_, schema, fix) => {
  const client = new TesseronClient();
  client.action('ask').handler((_, ctx) => ctx.elicit({ question: 'Which?', schema }));
  const asked = (await createTestAgent(client, { onElicit: () => true })).invoke('ask');
  await expect(asked).rejects.toThrow('"ask"');
  await expect(asked).rejects.toThrow(fix);
  expect(() => client.action('add').input(schema, FIELDS)).toThrow('"add"');
  expect(() => client.action('add').output(schema)).toThrow(fix);
});

test.each([
  ['throws', () => JSON.parse('')],
  ['returns nothing', () => undefined],
  ['is async', async () => FIELDS],
])('a converter that %s costs only the fields', async (_, convert) => {
  const warn = watchWarnings();
  const client = new TesseronClient().convertSchemasWith(convert);
  client
    .action('add')
    .input(v.object({ title: v.string() }))
    .handler(({ title }) => title);
  const agent = await createTestAgent(client);
  expect(await agent.invoke('add', { title: 'Milk' })).toBe('Milk');
  expect(warn.mock.calls).toEqual([[expect.stringContaining('"add" has no JSON Schema')]]);
});
