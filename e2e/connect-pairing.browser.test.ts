import { TesseronErrorCode } from '@tesseron/core';
import { expect, test } from 'vitest';
import {
  accessibilityFaults,
  buttonOf,
  claimCodeOf,
  focusOf,
  statusOf,
  stopClock,
} from './support/control.js';
import { useAgent } from './support/fixtures.js';
import { freePort } from './support/ports.js';
import { useSdkPages } from './support/sdk-page.js';

const pages = useSdkPages();

function startApp(options) {
  tesseron.app({ id: 'notes', name: 'Notes' });
  tesseron.action('wipe').handler((_, ctx) => ctx.confirm({ question: 'Wipe all notes?' }));
  tesseron.action('sync').handler(() => new Promise(() => {}));
  mountConnect(tesseron, options);
}

async function openPaired(agentOptions) {
  const [agent, page] = await Promise.all([useAgent(agentOptions), pages.open()]);
  await page.evaluate(startApp, { url: agent.url });
  await agent.claim(await claimCodeOf(page));
  await expect.poll(() => statusOf(page)).toBe('Connected to test-client');
  return { agent, page };
}

const deadUrl = async () => `ws://127.0.0.1:${await freePort()}`;
const afterTimers = (page) => page.evaluate(() => new Promise((done) => setTimeout(done)));

test('dials by itself, and copies a sentence that pairs the agent', async () => {
  const agent = await useAgent();
  const page = await pages.open({ permissions: ['clipboard-read', 'clipboard-write'] });
  await page.evaluate(startApp, { url: agent.url });
  const code = await claimCodeOf(page);
  expect(await accessibilityFaults(page)).toEqual([]);

  await buttonOf(page, 'Copy').press('Enter');
  await expect
    .poll(() => page.evaluate(() => navigator.clipboard.readText()))
    .toBe(`Connect to Notes with the Tesseron claim code ${code}.`);
  await agent.claim(code);
  await expect.poll(() => focusOf(page)).toBe('Connected to test-client');
  expect(await page.getByText(code).count()).toBe(0);
  expect(await accessibilityFaults(page)).toEqual([]);
});

test('tries again when the window gets the focus back', async () => {
  const [port, page] = await Promise.all([freePort(), pages.open()]);
  // With the clock stopped, only the focus can cause another try.
  await stopClock(page);
  await page.evaluate(startApp, { url: `ws://127.0.0.1:${port}` });
  await page.getByText('Next try in').waitFor();

  const agent = await useAgent({ port });
  await page.evaluate(() => dispatchEvent(new FocusEvent('focus')));
  expect((await agent.claim(await claimCodeOf(page))).isError).toBeFalsy();
});

test('shows the sentence, selected, where there is no clipboard', async () => {
  const agent = await useAgent();
  const page = await pages.open({ before: () => delete Navigator.prototype.clipboard });
  await page.evaluate(startApp, { url: agent.url });
  const code = await claimCodeOf(page);
  await buttonOf(page, 'Copy').click();
  expect(await page.evaluate(() => `${getSelection()}`)).toContain(`claim code ${code}.`);
});

test.each(['legacy', 'modern'])('a %s client with no elicitation is answered', async (era) => {
  const { agent, page } = await openPaired({ era });
  const confirmed = agent.invoke('notes', 'wipe');
  await buttonOf(page, 'Confirm').click();
  expect((await confirmed).value).toBe(true);

  const controller = new AbortController();
  const cancelled = agent.invoke('notes', 'wipe', {}, { signal: controller.signal });
  await page.getByRole('dialog').waitFor();
  controller.abort();
  await expect(cancelled).rejects.toThrow();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
});

test('Stop fails the agent’s call, and says why', async () => {
  const { agent, page } = await openPaired();
  const reply = agent.invoke('notes', 'sync');
  await buttonOf(page, 'Stop sync').click();
  expect(await reply).toMatchObject({ isError: true, code: TesseronErrorCode.Cancelled });
  expect((await reply).text).toContain('The user stopped "sync"');
});

test('Disconnect ends the pairing and its calls, and Connect gives a new code', async () => {
  const { agent, page } = await openPaired();
  const reply = agent.invoke('notes', 'sync');
  await buttonOf(page, 'Stop sync').waitFor();
  await buttonOf(page, 'Disconnect').click();
  expect((await reply).isError).toBe(true);
  await expect.poll(() => agent.toolNames()).not.toContain('notes__wipe');
  expect(await page.getByRole('listitem').innerText()).toContain('The connection ended');

  await page.evaluate(() => void mountConnect(tesseron, { position: 'top-left' }));
  await afterTimers(page);
  expect(await page.evaluate(() => tesseron.getState().status)).toBe('closed');
  await page.locator('[position=top-left]').evaluate((second) => second.remove());

  await buttonOf(page, 'Connect').click();
  expect((await agent.claim(await claimCodeOf(page))).isError).toBeFalsy();
});

test.each(['URL', 'transport'])('follows the app’s own %s, and dials it again', async (kind) => {
  const [agent, page] = await Promise.all([useAgent(), pages.open()]);
  const sockets = [];
  page.on('websocket', (socket) => sockets.push(socket.url()));
  await page.evaluate(
    ([kind, url, otherUrl]) => {
      mountConnect(tesseron.app({ id: 'notes', name: 'Notes' }), { url: otherUrl });
      tesseron.connect(kind === 'URL' ? url : new BrowserWebSocketTransport(url));
    },
    [kind, agent.url, await deadUrl()],
  );
  const first = await claimCodeOf(page);
  await agent.claim(first);
  await buttonOf(page, 'Disconnect').click();
  await buttonOf(page, 'Connect').click();
  expect(await claimCodeOf(page)).not.toBe(first);
  expect(sockets).toEqual([`${agent.url}/`, `${agent.url}/`]);
});

test('waits for the app to be named, and follows a change of url', async () => {
  const [agent, page] = await Promise.all([useAgent(), pages.open()]);
  await page.evaluate((url) => void mountConnect(tesseron, { url }), await deadUrl());
  await afterTimers(page);
  expect(await statusOf(page)).toBe('AI agent Not connected');
  await page.evaluate(() => void tesseron.app({ id: 'notes', name: 'Notes' }));
  await expect.poll(() => statusOf(page)).toBe('Waiting for an agent');
  await buttonOf(page, 'Details').click();
  expect(await accessibilityFaults(page)).toEqual([]);

  await page
    .locator('tesseron-connect')
    .evaluate((it, url) => it.setAttribute('url', url), agent.url);
  expect((await agent.claim(await claimCodeOf(page))).isError).toBeFalsy();
});

test('with manual, a local page waits for a click too', async () => {
  const page = await pages.open();
  await page.evaluate(startApp, { url: await deadUrl(), manual: true });
  await afterTimers(page);
  expect(await statusOf(page)).toBe('AI agent Not connected');
  await buttonOf(page, 'Connect').click();
  await buttonOf(page, 'Details').click();
  await buttonOf(page, 'Stop trying').click();
  expect(await statusOf(page)).toBe('AI agent Not connected');
});

test('counts down to the next try, which Retry now brings forward', async () => {
  const [port, page] = await Promise.all([freePort(), pages.open()]);
  await stopClock(page);
  await page.evaluate(startApp, { url: `ws://127.0.0.1:${port}` });
  const timer = page.getByRole('timer');
  const seconds = async () => Number(/^Next try in (\d+) s$/.exec(await timer.innerText())[1]);
  while ((await seconds()) < 3) {
    const waiting = await page.evaluateHandle(() => tesseron.getState());
    await buttonOf(page, 'Retry now').press('Enter');
    await expect.poll(() => waiting.evaluate((state) => state === tesseron.getState())).toBe(false);
  }
  const before = await seconds();
  await page.clock.runFor(2000);
  expect(await seconds()).toBe(before - 2);
  expect(await focusOf(page)).toBe('Retry now');

  const agent = await useAgent({ port });
  await page.keyboard.press('Enter');
  expect((await agent.claim(await claimCodeOf(page))).isError).toBeFalsy();
});

test('says that it is reconnecting when the gateway dies', async () => {
  const { agent, page } = await openPaired();
  await agent.gateway.stop('SIGKILL');
  await expect.poll(() => statusOf(page)).toBe('Reconnecting…');
  expect(await accessibilityFaults(page)).toEqual([]);
});
