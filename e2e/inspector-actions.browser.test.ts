import { content } from '@tesseron/server';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { accessibilityFaults, focusOf } from './support/control.js';
import { deferred, never, useApp } from './support/fixtures.js';
import { useInspector } from './support/inspector.js';

const open = useInspector();

const order = z.object({
  sku: z.string().describe('From the catalog'),
  quantity: z.int().min(1).max(99),
  price: z.number().optional(),
  speed: z.enum(['slow', 'fast']).default('slow'),
  gift: z.boolean(),
  insured: z.boolean().optional(),
  note: z.string().nullable(),
  extras: z.array(z.enum(['card', 'bow'])).optional(),
  address: z.object({ city: z.string(), floor: z.int().optional() }).optional(),
  tags: z.array(z.string()).optional(),
  labels: z.record(z.string(), z.number()).optional(),
});

/** `echo` advertises the schema but does not enforce it, so it returns just what was sent. */
async function openEcho(options?) {
  const inspector = await open(options);
  const app = useApp();
  app
    .action('echo')
    .input(z.any(), z.toJSONSchema(order, { io: 'input' }))
    .handler((input) => input);
  await inspector.pair(app);
  await inspector.choose('echo');
  return { inspector, app, page: inspector.page };
}

test('builds a form from the schema, and sends each value with its type', async () => {
  const { inspector, page } = await openEcho();
  await inspector.press('Run');
  expect(await inspector.value()).toEqual({ sku: '', gift: false, note: null });

  await inspector.field('sku').fill('007');
  await inspector.field('quantity').fill('2');
  await inspector.field('price').fill('0');
  await inspector.field('speed').selectOption('fast');
  await inspector.field('gift').check();
  await inspector.field('insured').selectOption('false');
  await inspector.field('bow').check();
  await inspector.field('city').fill('Oslo');
  for (const tag of ['a', 'b', 'c']) {
    await inspector.press('Add item');
    await page.keyboard.type(tag);
  }
  await inspector.press('Remove');
  await inspector.field('labels').fill('{"x": 1}');
  await inspector.press('Run');
  expect(await inspector.value()).toEqual({
    sku: '007',
    quantity: 2,
    price: 0,
    speed: 'fast',
    gift: true,
    insured: false,
    note: null,
    extras: ['bow'],
    address: { city: 'Oslo' },
    tags: ['b', 'c'],
    labels: { x: 1 },
  });
  expect(await accessibilityFaults(page)).toEqual([]);
});

test('switching between JSON and the form loses nothing, not even wrong values', async () => {
  const { inspector, page } = await openEcho();
  const json = inspector.field('Arguments as JSON');
  const odd = `{"sku":"two\\nlines","quantity":"many","price":null,"speed":"warp","gift":1,"note":"",
    "extras":["bow","card"],"address":{},"tags":[],"unknown":[1],"__proto__":{"a":1}}`;
  await inspector.press('JSON');
  await json.fill(odd);
  await inspector.press('Form');
  await inspector.press('JSON');
  expect(Object.entries(JSON.parse(await json.inputValue()))).toEqual(
    Object.entries(JSON.parse(odd)),
  );

  for (const [text, problem] of [
    ['{"sku":', 'This is not JSON'],
    ['[1]', 'one JSON object'],
  ]) {
    await json.fill(text);
    for (const name of ['Run', 'Form']) await inspector.press(name);
    expect(await page.getByRole('alert').textContent()).toContain(problem);
    expect(await json.inputValue()).toBe(text);
  }
  expect(await inspector.card.count()).toBe(0);

  await json.fill('{"sku":"mug"}');
  await json.press('Control+Enter');
  expect(await inspector.value()).toEqual({ sku: 'mug' });
});

test.each([
  ['auto', 'shop__add'],
  ['both', 'shop__add'],
  ['dynamic', 'shop__add'],
  ['meta', 'tesseron__invoke_action'],
])('with --tool-surface %s it calls %s, and follows changes', async (surface, tool) => {
  const inspector = await open({ args: ['--tool-surface', surface] });
  const app = useApp();
  app.action('first').handler(() => {});
  await inspector.pair(app);
  await inspector.link('first').waitFor();
  app
    .action('add')
    .input(z.object({ quantity: z.int().min(1) }))
    .handler(({ quantity }) => quantity + 1);

  await inspector.choose('add');
  await inspector.field('quantity').fill('0');
  await inspector.press('Run');
  expect(await inspector.result('Failed')).toMatch(/quantity.*-32004|-32004.*quantity/s);
  await inspector.field('quantity').fill('4');
  await inspector.press('Run');
  expect(await inspector.value()).toBe(5);
  await inspector.card.getByText('MCP messages').click();
  await inspector.card.getByText(`"${tool}"`).waitFor();

  app.removeAction('add');
  await inspector.heading('Not offered now').waitFor();
});

test('keeps what is being typed while the lists change', async () => {
  const { inspector, app, page } = await openEcho();
  await inspector.field('sku').fill('mug');
  app.action('other').handler(() => {});
  await inspector.link('other').waitFor();
  expect(await focusOf(page)).toBe('sku');

  app.removeAction('echo');
  await inspector.heading('Not offered now').waitFor();
  app
    .action('echo')
    .input(z.object({ sku: z.string(), colour: z.string() }))
    .handler(() => {});
  await inspector.field('colour').waitFor();
  expect(await inspector.field('sku').inputValue()).toBe('mug');

  await inspector.field('Filter').fill('OTH');
  expect([await inspector.link('echo').count(), await inspector.link('other').count()]).toEqual([
    0, 1,
  ]);
});

test("shows each call's own progress, logs and time, and cancels it", async () => {
  const inspector = await open();
  const { card, page } = inspector;
  const app = useApp();
  const signals: AbortSignal[] = [];
  app.action('work').handler((_, ctx) => {
    const count = signals.push(ctx.signal);
    ctx.progress({ percent: 40, message: 'Packing' });
    ctx.log({ level: 'warn', message: `Run ${count}`, meta: { left: 3 } });
    return never();
  });
  await inspector.pair(app);
  await inspector.run('work');
  await card.getByText('Run 1').waitFor();
  await inspector.press('Run');
  await card.getByText('Run 2 {"left":3}').waitFor();
  await card.getByText('40% Packing').waitFor();
  expect(await card.textContent()).not.toContain('Run 1');
  expect(await card.getByRole('progressbar').evaluate((bar) => bar.position)).toBe(0.4);
  expect(await accessibilityFaults(page)).toEqual([]);

  await inspector.press('Cancel');
  await inspector.result('Cancelled');
  expect(await card.locator('.clock').textContent()).toMatch(/^[\d.]+ m?s$/);
  await expect.poll(() => signals.map(({ aborted }) => aborted)).toEqual([false, true]);

  await inspector.press('Clear');
  expect(await page.getByRole('article').count()).toBe(1);
});

test('keeps a connection free for answers, however many calls are started', async () => {
  const inspector = await open();
  const app = useApp();
  const answered = deferred<boolean>();
  app
    .action('ask')
    .handler(async (_, ctx) => answered.resolve(await ctx.confirm({ question: '?' })));
  await inspector.pair(app);
  await inspector.choose('ask');
  for (let count = 0; count < 6; count++) await inspector.press('Run');
  await inspector.page.getByRole('alert').getByText('4 calls are running').waitFor();
  await inspector.press('Confirm');
  expect(await answered).toBe(true);
});

test('shows pictures, sound, files and links', async () => {
  const inspector = await open();
  const { card } = inspector;
  const app = useApp();
  const gif = Buffer.from('R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7', 'base64');
  app.resource('stock').read(() => ({ mugs: 3 }));
  app
    .action('report')
    .handler(() =>
      content.all(
        '{"id":12345678901234567890,"a: ":"b\\":","none":[]}',
        new Blob([gif], { type: 'image/gif' }),
        content.audio(new Uint8Array(4), 'audio/wav'),
        content.embedded('file:///page.html', new Blob(['<p>'], { type: 'application/pdf' })),
        content.link('tesseron://shop/stock'),
      ),
    );
  await inspector.pair(app);
  await inspector.run('report');
  expect(await inspector.result()).toContain(
    '{\n  "id": 12345678901234567890,\n  "a: ": "b\\":",\n  "none": []\n}',
  );
  await expect.poll(() => card.getByRole('img').evaluate((image) => image.naturalWidth)).toBe(1);
  expect(await card.locator('audio').getAttribute('src')).toBe('data:audio/wav;base64,AAAAAA==');
  expect(await card.getByRole('link').getAttribute('href')).toBe(
    `data:application/octet-stream;base64,${btoa('<p>')}`,
  );
  await inspector.press('Read link');
  expect(await inspector.value()).toEqual({ mugs: 3 });
});

test('reads long results and long lists to their end, without running anything twice', async () => {
  const limits = ['--max-result-characters', '1000', '--max-message-bytes', '65536'];
  const inspector = await open({ args: limits });
  const app = useApp();
  const long = '😀 line\n'.repeat(700);
  let runs = 0;
  for (let count = 0; count < 40; count++) {
    app
      .action(`filler${count}`)
      .describe(`${count}`.padEnd(800, '.'))
      .handler(() => {});
  }
  app.action('long').handler(() => ++runs && long);
  await inspector.pair(app);
  await inspector.run('long');
  expect(await inspector.result()).toContain('of 5,600 characters');
  await inspector.press('Read the rest');
  await expect.poll(() => inspector.card.locator('pre').textContent()).toBe(long);
  expect(runs).toBe(1);

  // The description that the gateway makes up is only on the last page of tools/list.
  await inspector.page.getByText('As an agent sees it').click();
  await inspector.page.getByText('"long in The shop"').waitFor();
});

test.each(['portable', 'exact'])('runs odd input schemas with --schemas %s', async (mode) => {
  const inspector = await open({ args: ['--schemas', mode] });
  const app = useApp();
  app
    .action('shout')
    .input(z.string())
    .handler((text) => text.toUpperCase());
  app
    .action('pay')
    .input(z.union([z.object({ card: z.string() }), z.object({ iban: z.string() })]))
    .handler((input) => input);
  await inspector.pair(app);
  await inspector.choose('shout');
  await inspector.field('value').fill('hi');
  await inspector.press('Run');
  expect(await inspector.result()).toBe('HI');

  await inspector.choose('pay');
  if (mode === 'portable') await inspector.field('iban').fill('NO1');
  else await inspector.field('Arguments as JSON').fill('{"iban":"NO1"}');
  await inspector.press('Run');
  expect(await inspector.value()).toEqual({ iban: 'NO1' });
});
