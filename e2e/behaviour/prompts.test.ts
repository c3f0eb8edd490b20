import { content } from '@tesseron/server';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { BASE64, blobOf } from './samples.js';
import { inEveryClient, LIST_APPS } from './stage.js';

const Gift = z.object({
  tone: z.enum(['formal', 'friendly', 'brisk']).describe('How to write'),
  budget: z.number().optional(),
});

inEveryClient({ args: LIST_APPS }, (stage) => {
  const get = (args) => stage.agent.client.getPrompt({ name: 'shop__gift', arguments: args });
  const offerGift = (handler = (input) => JSON.stringify(input)) => {
    stage.app.prompt('gift').describe('Finds a gift').input(Gift).handler(handler);
    return stage.pair();
  };

  test('a prompt is listed with its arguments', async () => {
    await offerGift();
    expect((await stage.agent.client.listPrompts()).prompts).toEqual([
      {
        name: 'shop__gift',
        description: 'Finds a gift',
        arguments: [
          { name: 'tone', description: 'How to write', required: true },
          { name: 'budget', required: false },
        ],
      },
    ]);
  });

  test('its arguments, which MCP carries as text, reach the handler typed', async () => {
    await offerGift();
    expect((await get({ tone: 'brisk', budget: '20' })).messages).toEqual([
      { role: 'user', content: { type: 'text', text: '{"tone":"brisk","budget":20}' } },
    ]);
    const leftBlank = await get({ tone: 'brisk', budget: '' });
    expect(leftBlank.messages[0].content.text).toBe('{"tone":"brisk"}');
  });

  test('a wrong argument or name is refused as invalid', async () => {
    await offerGift();
    await expect(get({ tone: 'rude' })).rejects.toMatchObject({
      code: -32602,
      message: expect.stringMatching(/tone: .*formal/),
    });
    const unknown = stage.agent.client.getPrompt({ name: 'shop__missing' });
    await expect(unknown).rejects.toMatchObject({ code: -32602 });
  });

  test('messages keep their roles and their blocks', async () => {
    await offerGift(() => [
      { role: 'user', content: blobOf('image/png') },
      { role: 'assistant', content: content.embedded('shop://list', 'mug') },
    ]);
    expect((await get({ tone: 'formal' })).messages).toMatchObject([
      { role: 'user', content: { type: 'image', data: BASE64 } },
      { role: 'assistant', content: { resource: { uri: 'shop://list', text: 'mug' } } },
    ]);
  });

  test('enum arguments complete, and nothing else does', async () => {
    await offerGift();
    const complete = async (name, value, ref = { type: 'ref/prompt', name: 'shop__gift' }) =>
      (await stage.agent.client.complete({ ref, argument: { name, value } })).completion.values;
    expect(await complete('tone', '')).toEqual(['formal', 'friendly', 'brisk']);
    expect(await complete('tone', 'F')).toEqual(['formal', 'friendly']);
    expect(await complete('budget', '')).toEqual([]);
    expect(await complete('constructor', '')).toEqual([]);
    expect(await complete('id', '', { type: 'ref/resource', uri: 'shop://{id}' })).toEqual([]);
  });
});
