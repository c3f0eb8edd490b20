import { content } from '@tesseron/server';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { accessibilityFaults, focusOf } from './support/control.js';
import { useApp } from './support/fixtures.js';
import { useInspector } from './support/inspector.js';
import { RawApp } from './support/raw-app.js';

const open = useInspector();

function counterApp() {
  const app = useApp();
  const state = { count: 0, emitters: new Set<(value: unknown) => void>() };
  app
    .resource('counter')
    .read(() => `Count ${state.count}`)
    .subscribe((emit) => {
      state.emitters.add(emit);
      return () => state.emitters.delete(emit);
    });
  app.resource('quiet').read(() => `Quiet ${state.count}`);
  app.action('step').handler(() => {
    state.count++;
    for (const emit of state.emitters) emit(`Count ${state.count}`);
  });
  return { app, state };
}

test('watches resources while actions run, and stops cleanly', async () => {
  const inspector = await open();
  const { watching } = inspector;
  const { app, state } = counterApp();
  await inspector.pair(app);
  await inspector.choose('quiet');
  await inspector.press('Watch');
  await watching.getByText('Quiet 0').waitFor();
  await inspector.choose('counter');
  await inspector.press('Watch');
  await inspector.press('Watch');
  await watching.getByText('Count 0').waitFor();
  expect(await watching.locator('.state').allTextContents()).toEqual(['Live', 'Polling']);

  await inspector.run('step');
  await watching.getByText('Count 1').waitFor();
  await watching.getByText('Quiet 1').waitFor();
  expect(await accessibilityFaults(inspector.page)).toEqual([]);

  expect(state.emitters.size).toBe(1);
  await inspector.press('Stop');
  await expect.poll(() => state.emitters.size).toBe(0);
});

test('a watch goes on after the gateway restarts', async () => {
  const inspector = await open();
  await inspector.pair(counterApp().app);
  await inspector.choose('counter');
  await inspector.press('Watch');
  await inspector.watching.getByText('Count 0').waitFor();

  await inspector.served.gateway.stop();
  await inspector.served.again();
  await inspector.watching.getByText('No paired app').waitFor();
  await inspector.pair(counterApp().app);
  await inspector.watching.getByText('Live').waitFor();
  await inspector.run('step');
  await inspector.watching.getByText('Count 1').waitFor();
  expect(await inspector.watching.getByRole('alert').count()).toBe(0);
});

test('fills in a template, and shows why a read failed', async () => {
  const inspector = await open();
  const app = useApp();
  app
    .resource('order')
    .uri('shop://orders/{id}{?view}')
    .read((variables) => variables);
  await inspector.pair(app);
  await inspector.choose('order');
  await inspector.press('Read');
  expect(await inspector.result('Failed')).toContain('No paired app has a resource');
  await inspector.field('id').fill('a/b ü');
  await inspector.field('view').fill('x&y');
  await inspector.press('Read');
  expect(await inspector.value()).toEqual({ id: 'a/b ü', view: 'x&y' });
});

test('gets a prompt, with completion for its arguments', async () => {
  const inspector = await open();
  const app = useApp();
  app
    .prompt('greet')
    .input(z.object({ tone: z.enum(['formal', 'friendly', 'curt']), to: z.string().optional() }))
    .handler(({ tone, to = 'all' }) => `Be ${tone} to ${to}`);
  await inspector.pair(app);
  await inspector.choose('shop__greet');
  const tone = inspector.field('tone');
  const offered = () => tone.evaluate(({ list }) => Array.from(list.options, ({ value }) => value));
  await tone.focus();
  await expect.poll(offered).toEqual(['formal', 'friendly', 'curt']);
  await tone.fill('f');
  await expect.poll(offered).toEqual(['formal', 'friendly']);

  await inspector.press('Get prompt');
  expect(await inspector.result('Failed')).toContain('tone');
  await tone.fill('curt');
  await inspector.press('Get prompt');
  expect(await inspector.result()).toBe('userBe curt to all');
  expect(await accessibilityFaults(inspector.page)).toEqual([]);
});

test('points out what will trip a model, and nothing else', async () => {
  const inspector = await open();
  const { page } = inspector;
  const app = useApp();
  const action = (name, description, ...input) => {
    const builder = app.action(name).describe(description);
    (input.length ? builder.input(...input) : builder).handler(() => {});
  };
  action('fine', 'Is fine', z.object({ id: z.string() }));
  action('inputless', 'Takes nothing');
  action('mute', '');
  action('vague', 'Hides its input', z.any(), { type: 'object', additionalProperties: true });
  action('cart.add item', 'Has an odd name');
  action('dated', 'Takes a date', z.object({ when: z.date() }));
  action('wordy', 'é'.repeat(1100));
  action('huge', 'Lists much', z.object({ id: z.enum(Array.from(Array(2000).keys(), String)) }));
  for (const twin of ['one', 'two']) action(twin, 'Is a twin');
  app.resource('secret').read(() => 1);
  await inspector.pair(app);

  const findings = page.getByRole('list', { name: 'Warnings for shop' }).getByRole('listitem');
  await findings.first().waitFor();
  const rows = await findings.evaluateAll((items) =>
    items.map(({ children }) => Array.from(children, ({ textContent }) => textContent)),
  );
  expect(Object.fromEntries(rows)).toEqual({
    mute: 'No description',
    vague: 'No schema',
    'cart.add item': 'Renamed tool',
    dated: 'Fields with no type',
    wordy: 'Long description',
    huge: 'Large schema',
    one: 'Same description as another',
    two: 'Same description as another',
    secret: 'No description',
  });
  expect(await accessibilityFaults(page)).toEqual([]);

  await inspector.run('cart.add item');
  expect(await page.getByRole('list', { name: 'Advice' }).textContent()).toMatch(
    /sees it as shop__cart_add_item_\w{6}/,
  );
  await page.getByText('No schema, so a model sends no arguments').waitFor();
  expect(await inspector.result()).toBe('Done.');
  expect(await accessibilityFaults(page)).toEqual([]);
});

test("keeps an app's text as text, wherever it is shown", async () => {
  const evil = '"><img src=x onerror=alert(1)><script>alert(1)</script><blink>&amp;';
  // Otherwise the field's name would be replaced before it got here.
  const args = ['--schemas', 'exact'];
  const inspector = await open({ args, viewport: { width: 1200, height: 800 } });
  const { page, card } = inspector;
  const app = useApp('evil', { name: evil, description: evil + 'x'.repeat(500) });
  const names = [evil, 'constructor', 'submit', 'append'];
  const field = { type: 'string', description: evil, enum: [evil] };
  const properties = Object.fromEntries(names.map((name) => [name, field]));
  const script = `<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>`;
  app
    .action(evil)
    .describe(evil)
    .input(z.any(), { type: 'object', properties })
    .handler(async (input, ctx) => {
      ctx.progress({ message: evil, data: evil });
      ctx.log({ level: 'info', message: evil });
      await ctx.confirm({ question: evil });
      await ctx.sample({ prompt: evil });
      return content.all(
        JSON.stringify(input),
        content.link('javascript:alert(1)', { name: evil }),
        content.embedded('file:///a.html', evil, 'text/html'),
        new Blob([script], { type: 'image/svg+xml' }),
      );
    });
  app.resource('__proto__').read(() => Promise.reject(Error(evil)));
  app.prompt('say').handler(() => evil);
  const dialogs: string[] = [];
  page.on('dialog', (dialog) => dialogs.push(dialog.message()));
  const expectInert = async () => {
    expect(await page.locator('body :is(script, blink, [onerror], [href^=java])').count()).toBe(0);
    const isWide = ({ scrollWidth, clientWidth }) => scrollWidth > clientWidth;
    for (const part of await page.locator('html, .sidebar, .page, .activity').all()) {
      expect(await part.evaluate(isWide)).toBe(false);
    }
  };

  await inspector.pair(app);
  await page.getByRole('heading', { name: evil, exact: true }).waitFor();
  await expectInert();
  await inspector.choose(evil);
  for (const name of names) await page.getByRole('combobox', { name }).selectOption({ index: 1 });
  await inspector.press('Run');
  await inspector.press('Confirm');
  await inspector.press('Reply');
  expect(await inspector.result()).toContain(`"constructor": ${JSON.stringify(evil)}`);
  expect(await card.getByRole('log').getByText(evil).count()).toBe(3);
  await inspector.choose('__proto__');
  await inspector.press('Read');
  expect(await inspector.result('Failed')).toContain(evil);
  await inspector.choose('evil__say');
  await inspector.press('Get prompt');
  expect(await inspector.result()).toContain(evil);
  await expectInert();
  expect(dialogs).toEqual([]);
});

test('shows an app that was admitted with no code, its stray logs, and its absence', async () => {
  const args = ['--auto-claim', 'raw', '--absent-ms', '50', '--tool-surface', 'meta'];
  const { page, served } = await open({ args });
  await page.getByText('No app is paired yet').waitFor();
  const app = await RawApp.open(served.url);
  await app.hello();
  await page.getByTitle('act').waitFor();
  app.send({ method: 'log', params: { level: 'error', message: 'Out of ink' } });
  const logs = page.getByRole('log', { name: 'Logs outside calls' });
  await expect.poll(() => logs.textContent()).toContain('raw: Out of ink');
  await app.drop();
  await page.getByText('Open the app to go on').waitFor();
});

test('works on a phone, by keyboard alone', async () => {
  const inspector = await open({ viewport: { width: 360, height: 700 } });
  const { page } = inspector;
  const tabTo = async (name: string) => {
    for (let count = 0; count < 20 && !(await focusOf(page))?.startsWith(name); count++) {
      await page.keyboard.press('Tab');
    }
    await page.keyboard.press('Enter');
  };
  const app = useApp();
  app.action('clear').handler((_, ctx) => ctx.confirm({ question: 'Sure?' }));
  await expect.poll(() => focusOf(page)).toBe('Claim code');
  expect(await accessibilityFaults(page)).toEqual([]);
  await inspector.pair(app);
  await inspector.link('clear').waitFor();
  await tabTo('clear');
  await inspector.link('clear').waitFor({ state: 'hidden' });
  await tabTo('Run');
  await inspector.card.getByText('Waiting for you').waitFor();
  await tabTo('Confirm');
  expect(await inspector.value()).toBe(true);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  expect(await accessibilityFaults(page)).toEqual([]);

  await inspector.press('Browse');
  await inspector.link('clear').waitFor();
});
