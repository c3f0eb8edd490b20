const { content, TesseronClient, TesseronError } = require('@tesseron/core');
const { fromJsonSchema } = require('@tesseron/core/json-schema');
const { createTestAgent } = require('@tesseron/core/testing');
const { z } = require('zod');

let client;
let agent;

beforeEach(async () => {
  client = new TesseronClient();
  agent = await createTestAgent(client, { onElicit: () => true });
});
afterEach(() => agent.close());

test('a call validates, asks and answers', async () => {
  client
    .action('double')
    .input(z.object({ n: z.number() }))
    .handler(async ({ n }, ctx) => (await ctx.confirm({ question: 'Sure?' })) && { n: 2 * n });
  expect(await agent.invoke('double', { n: 2 })).toStrictEqual({ n: 4 });
});

test('a refusal is an error with a stack, which is what Jest prints', async () => {
  client
    .action('greet')
    .input(fromJsonSchema({ type: 'object', required: ['name'] }))
    .handler(({ name }) => name);
  const error = await agent.invoke('greet', {}).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(TesseronError);
  expect(error.stack).toMatch(/name.*\n +at /s);
});

test('a call can be cancelled', async () => {
  const controller = new AbortController();
  client.action('wait').handler(() => new Promise(() => controller.abort()));
  const call = agent.invoke('wait', {}, { signal: controller.signal });
  await expect(call).rejects.toBeInstanceOf(TesseronError);
});

test('bytes arrive, in a Blob too', async () => {
  const bytes = new Uint8Array([1, 2, 3]);
  client.action('draw').handler(() => content.image(bytes, 'image/png'));
  client.action('save').handler(() => new Blob([bytes], { type: 'image/png' }));
  const blocks = [{ type: 'image', data: 'AQID', mimeType: 'image/png' }];
  expect(await agent.invoke('draw')).toEqual(blocks);
  expect(await agent.invoke('save')).toEqual(blocks);
});

test('code that loads on demand is there', async () => {
  client
    .action('open')
    .handler((_, ctx) => ctx.navigate(() => client.action('next').handler(() => 1)));
  await agent.invoke('open');
  expect(await agent.invoke('next')).toBe(1);
});
