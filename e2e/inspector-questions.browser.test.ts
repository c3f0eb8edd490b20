import { expect, test } from 'vitest';
import { z } from 'zod';
import { accessibilityFaults, focusOf } from './support/control.js';
import { useApp } from './support/fixtures.js';
import { useInspector } from './support/inspector.js';

const open = useInspector();

async function runAsking(ask) {
  const inspector = await open();
  const app = useApp();
  app.action('ask').handler(async (_, ctx) => ({ answer: await ask(ctx) }));
  await inspector.pair(app);
  await inspector.run('ask');
  await inspector.card.getByText('Waiting for you').waitFor();
  return inspector;
}

test('a confirmation can be given, declined or dismissed, and never by a stray Enter', async () => {
  const inspector = await runAsking((ctx) => ctx.confirm({ question: 'Empty the cart?' }));
  await inspector.page.keyboard.press('Enter');
  await inspector.press('Decline');
  expect(await inspector.value()).toEqual({ answer: false });
  for (const [name, answer] of Object.entries({ Confirm: true, Dismiss: false })) {
    await inspector.press('Run');
    await inspector.press(name);
    expect(await inspector.value()).toEqual({ answer });
  }
});

test('a form question starts from its defaults, and is checked before it is sent', async () => {
  const schema = z.object({
    name: z.string().meta({ title: 'Your name' }),
    boxes: z.int().min(1).default(2),
    speed: z.enum(['slow', 'fast']),
    days: z.array(z.enum(['mon', 'tue'])),
    wrap: z.boolean(),
  });
  const inspector = await runAsking((ctx) => ctx.elicit({ question: 'Where to?', schema }));
  const { page } = inspector;
  expect(await focusOf(page)).toBe('Your name');
  expect(await inspector.field('boxes').inputValue()).toBe('2');
  expect(await accessibilityFaults(page)).toEqual([]);

  await inspector.press('Accept');
  await inspector.field('Your name').fill('Front desk');
  await inspector.field('speed').selectOption('fast');
  await inspector.field('tue').check();
  await inspector.press('Accept');
  expect(await inspector.value()).toEqual({
    answer: { name: 'Front desk', boxes: 2, speed: 'fast', days: ['tue'], wrap: false },
  });
});

test('a person plays the model, or refuses to', async () => {
  const schema = z.object({ sku: z.string() });
  const inspector = await runAsking((ctx) =>
    ctx.sample({ prompt: 'Pick a gift', schema, maxTokens: 50 }),
  );
  expect(await inspector.card.textContent()).toMatch(/Pick a gift.*"sku".*up to 50 tokens/s);
  expect(await accessibilityFaults(inspector.page)).toEqual([]);
  await inspector.field('Reply as the model').fill('Surely {"sku":"mug"}.');
  await inspector.press('Reply');
  expect(await inspector.value()).toEqual({ answer: { sku: 'mug' } });

  await inspector.press('Run');
  await inspector.press('Refuse');
  expect(await inspector.result('Failed')).toContain('The user refused');
});

test('a URL question opens apart from the inspector, and shows its completion', async () => {
  let step: { accepted: boolean; complete(): void };
  const inspector = await open();
  const app = useApp();
  app.action('pay').handler(async (_, ctx) => {
    step = await ctx.elicitUrl({ question: 'Pay there', url });
    return step.accepted;
  });
  const url = new URL('/healthz', inspector.served.link).href;
  await inspector.pair(app);
  await inspector.run('pay');

  const opened = inspector.page.context().waitForEvent('page');
  await inspector.card.getByRole('link', { name: `Open ${new URL(url).host}` }).click();
  const tab = await opened;
  await tab.waitForURL(url);
  expect(await tab.evaluate(() => [window.opener, sessionStorage.length])).toEqual([null, 0]);
  expect(await inspector.value()).toBe(true);
  step.complete();
  await inspector.card.getByText('the outside step is done').waitFor();
});

test('a question goes when the gateway withdraws it, though the call goes on', async () => {
  const ask = async (ctx) => {
    await ctx.confirm({ question: 'First?' }).catch(() => {});
    return new Promise(() => {});
  };
  const inspector = await open({ args: ['--answer-ms', '200'] });
  const app = useApp();
  app.action('ask').handler((_, ctx) => ask(ctx));
  await inspector.pair(app);
  await inspector.run('ask');
  await inspector.card.getByText('Withdrawn').waitFor();
  expect(await inspector.card.getByRole('button').allTextContents()).toEqual(['Cancel']);
});

test('cancelling a call takes its question away', async () => {
  const inspector = await runAsking((ctx) => ctx.confirm({ question: 'Sure?' }));
  await inspector.press('Cancel');
  await inspector.result('Cancelled');
  expect(await inspector.card.getByRole('button').count()).toBe(0);
});
