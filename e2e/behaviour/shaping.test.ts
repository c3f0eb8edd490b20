import { TesseronErrorCode } from '@tesseron/server';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { useApp } from '../support/fixtures.js';
import { BUILT_INS, inEveryClient, LIST_APPS, ROUTES } from './stage.js';

const Line = z.object({
  quantity: z.number(),
  code: z.string().optional(),
  gift: z.boolean().optional(),
  tags: z.array(z.string()).optional(),
  box: z.object({ width: z.int() }).optional(),
});
const Payment = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('card'), last4: z.string() }),
  z.object({ kind: z.literal('cash'), cents: z.int() }),
]);
const Folder = z.object({
  name: z.string(),
  get folders() {
    return z.array(Folder).optional();
  },
});
const UNLISTABLE = {
  text: { type: 'string' },
  booleanProperty: { type: 'object', properties: { anything: true } },
  danglingProperty: { type: 'object', properties: { lost: { $ref: '#/$defs/Gone' } } },
  danglingRoot: { $ref: '#/$defs/Gone' },
};

function offerEcho({ app }, name, schema, jsonSchema) {
  app
    .action(name)
    .input(schema, jsonSchema)
    .handler((input) => ({ input }));
}

function listsEverySchema(stage) {
  test('no schema can break the tool list, and one beyond repair is warned of', async () => {
    for (const [name, schema] of Object.entries(UNLISTABLE))
      offerEcho(stage, name, z.any(), schema);
    offerEcho(stage, 'sound', Line);
    await stage.pair();
    expect(await stage.agent.toolNames()).toHaveLength(BUILT_INS.length + 5);
    expect((await stage.tool('shop__sound')).inputSchema.required).toEqual(['quantity']);
    expect((await stage.call('danglingRoot', { a: 1 })).value).toEqual({ input: { a: 1 } });
    await stage.agent.gateway.logged(/warn.*danglingRoot/);
  });
}

inEveryClient({ args: LIST_APPS }, (stage) => {
  listsEverySchema(stage);

  test('every name is portable and distinct, and leads to its own action', async () => {
    const names = ['cart.add', 'cart/add', 'cart add', 'cart_add', '加入', 'a__b', '__proto__'];
    names.push(`${'long'.repeat(20)}1`, `${'long'.repeat(20)}2`);
    for (const name of names) stage.app.action(name).handler(() => name);
    const other = useApp('shop__a');
    other.action('b').handler(() => 'the other app');
    await stage.pair();
    await stage.pair(other);

    const tools = (await stage.agent.toolNames()).slice(BUILT_INS.length);
    for (const tool of tools) expect(tool).toMatch(/^[A-Za-z0-9_-]{1,48}$/);
    expect(tools).toContain('shop__cart_add');
    const texts = async (calls) => (await Promise.all(calls)).map(({ text }) => text);
    expect(await texts(tools.map((tool) => stage.agent.call(tool)))).toEqual([
      ...names,
      'the other app',
    ]);
    expect(await texts(names.map((name) => stage.agent.invoke('shop', name)))).toEqual(names);
  });

  test('every schema is a plain object, in the tool list and in tesseron__list_actions', async () => {
    offerEcho(stage, 'pay', Payment);
    offerEcho(stage, 'file', Folder);
    offerEcho(stage, 'bare', z.any(), { type: 'object' });
    offerEcho(stage, 'list', z.any(), { type: 'object', properties: { all: { type: 'array' } } });
    await stage.pair();

    const { tools } = await stage.agent.client.listTools();
    for (const { inputSchema } of tools) {
      expect(inputSchema).toMatchObject({ type: 'object', properties: {} });
      expect(Object.keys(inputSchema).join()).not.toMatch(/anyOf|oneOf|allOf/);
      expect(JSON.stringify(inputSchema)).not.toMatch(/"\$(ref|schema|defs)"/);
    }
    const schemas = tools.slice(BUILT_INS.length).map(({ inputSchema }) => inputSchema);
    expect(Object.keys(schemas[0].properties)).toEqual(['kind', 'last4', 'cents']);
    expect(schemas[3].properties.all).toHaveProperty('items');
    const [{ actions }] = (await stage.agent.call('tesseron__list_actions')).value.apps;
    expect(actions.map(({ inputSchema }) => inputSchema)).toEqual(schemas);
  });

  describe.each(ROUTES)('through %s', (route) => {
    test('arguments are repaired where the reading is certain', async () => {
      offerEcho(stage, 'add', Line);
      await stage.pair();
      const given = {
        quantity: '2',
        code: '007',
        gift: 'true',
        tags: '["a"]',
        box: '{"width":"3"}',
      };
      expect((await stage.callBy(route, 'add', given)).value.input).toEqual({
        quantity: 2,
        code: '007',
        gift: true,
        tags: ['a'],
        box: { width: 3 },
      });
      const withNull = await stage.callBy(route, 'add', { quantity: 1, gift: null });
      expect(withNull.value.input).toEqual({ quantity: 1 });
      for (const quantity of ['', '1,5', '0x10', null]) {
        const { code, text } = await stage.callBy(route, 'add', { quantity });
        expect(code).toBe(TesseronErrorCode.InputValidation);
        expect(text).toMatch(/quantity: .*number/);
      }
    });

    test('the app still validates against its own schema', async () => {
      offerEcho(stage, 'pay', Payment);
      await stage.pair();
      const paid = await stage.callBy(route, 'pay', { kind: 'cash', cents: '5' });
      expect(paid.value.input).toEqual({ kind: 'cash', cents: 5 });
      expect((await stage.callBy(route, 'pay', { kind: 'card', cents: 5 })).text).toContain(
        'last4',
      );
    });

    test('an input that is no object travels in one property', async () => {
      offerEcho(stage, 'sum', z.array(z.number()));
      await stage.pair();
      const [property] = Object.keys((await stage.tool('shop__sum')).inputSchema.properties);
      const reply = await stage.callBy(route, 'sum', { [property]: [1, '2'] });
      expect(reply.value.input).toEqual([1, 2]);
    });
  });

  test('tesseron__invoke_action takes its args as JSON text, or absent', async () => {
    const { agent } = stage;
    offerEcho(stage, 'add', Line.partial());
    await stage.pair();
    const inputFrom = async (args) => (await agent.invoke('shop', 'add', args)).value.input;
    expect(await inputFrom('{"quantity": "2"}')).toEqual({ quantity: 2 });
    for (const nothing of [undefined, null, '']) expect(await inputFrom(nothing)).toEqual({});
    expect((await agent.invoke('shop', 'add', '{quantity: 2')).text).toMatch(/"args".*not JSON/);
  });
});

inEveryClient({ args: [...LIST_APPS, '--schemas', 'exact'] }, (stage) => {
  listsEverySchema(stage);

  test('a schema is shown as the app gave it, and arguments are still repaired', async () => {
    const schema = {
      $schema: 'https://json-schema.org/draft/2020-12/schema',
      type: 'object',
      $defs: { count: { type: 'number' } },
      properties: { quantity: { $ref: '#/$defs/count' } },
      additionalProperties: false,
    };
    offerEcho(stage, 'add', Line, schema);
    await stage.pair();
    expect((await stage.tool('shop__add')).inputSchema).toEqual(schema);
    expect((await stage.call('add', { quantity: '2' })).value.input).toEqual({ quantity: 2 });
  });
});
