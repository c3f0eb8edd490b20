import { TesseronErrorCode } from '@tesseron/server';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { useApp } from '../support/fixtures.js';
import { offerOneOfEach } from './samples.js';
import { CLAIM_TOOL, inEveryClient, LIST_APPS } from './stage.js';

inEveryClient({ args: LIST_APPS, isLocalOnly: true }, (stage) => {
  test('the instructions say how to pair, and nothing built in is cut at 2 KB', async () => {
    const { client } = stage.agent;
    expect(client.getInstructions()).toContain(CLAIM_TOOL);
    const { tools } = await client.listTools();
    for (const text of [client.getInstructions(), ...tools.map((tool) => tool.description)]) {
      expect(Buffer.byteLength(text)).toBeLessThan(2000);
    }
  });

  test('an unclaimed app gets the same answers as no app at all', async () => {
    const { agent, app } = stage;
    const refusal = (attempt) => attempt.then(() => 'served', String);
    const tryEverything = async () => ({
      lists: await stage.lists(),
      all: await agent.call('tesseron__list_actions'),
      failures: [
        await agent.call('tesseron__list_actions', { app_id: 'shop' }),
        await stage.call('add'),
        await agent.invoke('shop', 'add'),
        await agent.read('shop', 'cart'),
      ],
      refusals: [
        await refusal(agent.client.readResource({ uri: 'tesseron://shop/cart' })),
        await refusal(agent.client.getPrompt({ name: 'shop__gift' })),
      ],
    });
    const withNoApp = await tryEverything();
    const called = vi.fn();
    offerOneOfEach(app).use(called);
    await app.connect(agent.url);

    expect(await tryEverything()).toEqual(withNoApp);
    expect(called).not.toHaveBeenCalled();
    expect(withNoApp.refusals).not.toContain('served');
    for (const failure of withNoApp.failures) {
      expect(failure).toMatchObject({ isError: true, text: expect.stringContaining(CLAIM_TOOL) });
    }
  });

  test('the claim result is enough to use the app, and the app learns who claimed it', async () => {
    const { agent, app } = stage;
    offerOneOfEach(app)
      .action('search')
      .describe('Finds products')
      .input(z.object({ query: z.string() }))
      .handler(({ query }) => `found ${query}`);
    const { claimCode } = await app.connect(agent.url);

    const { value, text } = await agent.claim(claimCode);
    expect(value).toMatchObject({
      app_id: 'shop',
      actions: [
        { name: 'add' },
        {
          name: 'search',
          description: 'Finds products',
          inputSchema: { properties: { query: { type: 'string' } }, required: ['query'] },
        },
      ],
      resources: [{ name: 'cart', uri: 'tesseron://shop/cart' }],
    });
    expect(text).not.toContain(claimCode);
    expect((await agent.invoke('shop', 'search', { query: 'mug' })).text).toBe('found mug');
    expect((await agent.read('shop', 'cart')).value).toEqual(['mug']);
    expect(app.getState().agent?.name).toBe('test-client');
    expect(app.getState().claimCode).toBeUndefined();
  });

  test('a code works once, however it is typed', async () => {
    const { claimCode } = await stage.app.connect(stage.agent.url);
    const typed = ` "${claimCode.toLowerCase().replace('-', ' – ')}". `;
    expect((await stage.agent.claim(typed)).value.app_id).toBe('shop');
    expect((await stage.agent.claim(claimCode)).code).toBe(TesseronErrorCode.Unauthorized);
  });

  test('claiming one app reveals no other', async () => {
    await offerOneOfEach(useApp('bank')).connect(stage.agent.url);
    await stage.pair(offerOneOfEach(stage.app));
    const seen = [await stage.lists(), await stage.agent.call('tesseron__list_actions')];
    expect(JSON.stringify(seen)).toContain('shop__add');
    expect(JSON.stringify(seen)).not.toContain('bank');
  });

  test('tesseron__list_actions shows every paired app, or the one that is named', async () => {
    await stage.pair();
    await stage.pair(useApp('notes'));
    const listed = async (args) =>
      (await stage.agent.call('tesseron__list_actions', args)).value.apps.map((app) => app.app_id);
    expect(await listed({})).toEqual(['shop', 'notes']);
    expect(await listed({ app_id: 'notes' })).toEqual(['notes']);
  });
});
