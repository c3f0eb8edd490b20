import { expect, onTestFinished, test } from 'vitest';
import { useFolder } from './pairing/support/scratch.js';
import { launchBrowser } from './support/browser.js';
import { buttonOf, claimCodeOf, statusOf } from './support/control.js';
import { runExample } from './support/example.js';
import { useAgent } from './support/fixtures.js';
import { freePort } from './support/ports.js';

test('an agent pairs with the plain HTML page, adds a note and clears it', async () => {
  const args = ['--state-dir', useFolder()];
  const [agent, browser] = await Promise.all([useAgent({ args }), launchBrowser()]);
  onTestFinished(() => browser.close());
  const env = { PORT: `${await freePort()}`, TESSERON_PORT: `${agent.port}` };
  const { output } = runExample('plain-html/serve.js', env);
  const origin = `http://127.0.0.1:${env.PORT}`;
  await expect.poll(output).toContain(origin);

  const context = await browser.newContext();
  const page = await context.newPage();
  const requested = [];
  page.on('request', (request) => requested.push(request.url()));
  await page.goto(origin);
  await agent.claim(await claimCodeOf(page));
  expect((await agent.call('notes__add', { text: '<b>Milk</b>' })).value).toEqual({ count: 1 });
  expect(await page.getByRole('list', { name: 'Notes' }).innerText()).toBe('<b>Milk</b>');
  expect((await agent.call('notes__add', { text: '' })).isError).toBe(true);

  const cleared = agent.call('notes__clear');
  await buttonOf(page, 'Confirm').click();
  expect((await cleared).value).toEqual({ cleared: true });
  expect((await agent.read('notes', 'notes')).value).toEqual([]);

  expect(requested).toEqual([`${origin}/`, `${origin}/tesseron.js`]);

  // Remembering is in the one file too: a new visit needs no code.
  await page.close();
  const later = await context.newPage();
  await later.goto(origin);
  await expect.poll(() => statusOf(later)).toContain('Connected');
  expect((await agent.call('notes__add', { text: 'Tea' })).value).toEqual({ count: 1 });

  expect((await fetch(`${origin}/package.json`)).status).toBe(404);
});
