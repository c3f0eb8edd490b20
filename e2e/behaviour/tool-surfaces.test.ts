import { expect, test } from 'vitest';
import { useApp } from '../support/fixtures.js';
import { offerOneOfEach } from './samples.js';
import {
  BUILT_INS,
  CLAIM_TOOL,
  CLAIM_TOOLS,
  inEveryClient,
  LIST_APPS,
  READ_TOOL,
} from './stage.js';

inEveryClient({ args: ['--tool-surface', 'meta'] }, (stage) => {
  test('lists the built-in tools alone, and they are enough', async () => {
    await stage.pair(offerOneOfEach(stage.app));
    expect(await stage.agent.toolNames()).toEqual(BUILT_INS);
    expect((await stage.agent.invoke('shop', 'add')).text).toBe('added');
  });
});

inEveryClient(
  { args: ['--tool-surface', 'dynamic', '--max-result-characters', '1000'] },
  (stage) => {
    test('lists the claim tool and each action, and the read tool once a result is cut', async () => {
      const { agent, app } = stage;
      expect(await agent.toolNames()).toEqual(CLAIM_TOOLS);
      app.action('short').handler(() => 'x'.repeat(1000));
      app.action('long').handler(() => `${'x'.repeat(1200)}the end`);
      await stage.pair();
      await stage.call('short');
      expect(await agent.toolNames()).toEqual([...CLAIM_TOOLS, 'shop__short', 'shop__long']);
      await expect.poll(() => agent.heard('tools/list_changed')).toHaveLength(1);

      const { text } = await stage.call('long');
      await expect.poll(() => agent.heard('tools/list_changed')).toHaveLength(2);
      expect(await agent.toolNames()).toEqual([
        ...CLAIM_TOOLS,
        READ_TOOL,
        'shop__short',
        'shop__long',
      ]);
      const rest = await agent.call(READ_TOOL, JSON.parse(/\{.*\}/.exec(text)[0]));
      expect(rest.text).toMatch(/^x+the end$/);
    });
  },
);

inEveryClient({ args: [...LIST_APPS, '--bare-names'] }, (stage) => {
  test('lists the built-in tools, and actions and prompts without the app id', async () => {
    await stage.pair(offerOneOfEach(stage.app));
    expect(await stage.lists()).toMatchObject({ tools: [...BUILT_INS, 'add'], prompts: ['gift'] });
    expect((await stage.agent.call('add')).text).toBe('added');
    expect((await stage.agent.client.getPrompt({ name: 'gift' })).messages).toHaveLength(1);
  });

  test("an app can take neither a built-in's name nor another app's", async () => {
    const other = useApp('other');
    other.action('add').handler(() => 'other add');
    other.action(CLAIM_TOOL).handler(() => 'other claim');
    await stage.pair(offerOneOfEach(stage.app));
    await stage.pair(other);

    const names = await stage.agent.toolNames();
    expect(new Set(names).size).toBe(BUILT_INS.length + 3);
    const replies = await Promise.all(
      names.slice(BUILT_INS.length).map((name) => stage.agent.call(name)),
    );
    expect(names[BUILT_INS.length]).toBe('add');
    expect(replies.map(({ text }) => text)).toEqual(['added', 'other add', 'other claim']);
    expect((await stage.agent.claim('not a code')).isError).toBe(true);
  });

  test('a tool carries its description unchanged, and its annotations', async () => {
    const { app } = stage;
    const description = 'Finds <b>products</b>.\n\nTry "müg" 🫖';
    const nothing = () => {};
    app.action('search').describe(description).annotate({ readOnly: true }).handler(nothing);
    app
      .action('clear')
      .annotate({ destructive: true, requiresConfirmation: true })
      .handler(nothing);
    app.action('plain').handler(nothing);
    await stage.pair();

    expect(await stage.tool('search')).toMatchObject({
      description,
      annotations: { readOnlyHint: true },
    });
    expect(await stage.tool('clear')).toMatchObject({
      annotations: { destructiveHint: true },
      _meta: { 'tesseron/requiresConfirmation': true },
    });
    expect((await stage.tool('plain')).annotations).toBeUndefined();
    expect((await stage.tool('plain')).description).not.toBe('');
  });
});
