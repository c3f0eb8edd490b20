import { expect, test } from 'vitest';
import {
  accessibilityFaults,
  buttonOf,
  claimCodeOf,
  statusOf,
  stopClock,
} from './support/control.js';
import { useAgent } from './support/fixtures.js';
import { useSdkPages } from './support/sdk-page.js';

const pages = useSdkPages();
const GRANTED = ['local-network-access'];

const useWelcomingAgent = () => useAgent({ args: ['--allow-origin', pages.publicOrigin()] });
const cardText = (page) => page.getByRole('region', { name: 'AI agent' }).innerText();

/** Resolves to the client's status once the control has had its chance to dial. */
function startApp(page, url) {
  return page.evaluate(async (url) => {
    tesseron
      .app({ id: 'notes', name: 'Notes' })
      .action('count')
      .handler(() => 3);
    mountConnect(tesseron, { url });
    await new Promise((resolve) => setTimeout(resolve));
    return tesseron.getState().status;
  }, url);
}

test('dials only after a click, and then resumes across reloads until a disconnect', async () => {
  const agent = await useWelcomingAgent();
  const page = await pages.open({ isPublic: true, permissions: GRANTED });
  expect(await startApp(page, agent.url)).toBe('idle');
  expect(await accessibilityFaults(page)).toEqual([]);
  await buttonOf(page, 'Connect').click();
  await agent.claim(await claimCodeOf(page));

  await page.reload();
  await startApp(page, agent.url);
  await expect.poll(() => statusOf(page)).toBe('Connected to test-client');
  expect((await agent.invoke('notes', 'count')).value).toBe(3);

  await buttonOf(page, 'Disconnect').click();
  await page.reload();
  expect(await startApp(page, agent.url)).toBe('idle');
});

test('warns that the browser will ask', async () => {
  const page = await pages.open({ isPublic: true });
  await startApp(page);
  await buttonOf(page, 'Details').click();
  await expect.poll(() => cardText(page)).toContain('Your browser may ask');
});

test('gives the flag when the gateway refuses the origin', async () => {
  const agent = await useAgent();
  const page = await pages.open({ isPublic: true, permissions: GRANTED });
  await startApp(page, agent.url);
  await buttonOf(page, 'Connect').click();
  await expect.poll(() => statusOf(page)).toBe('Could not connect');
  expect(await cardText(page)).toContain(`--allow-origin ${pages.publicOrigin()}`);
  expect(await cardText(page)).not.toContain('local network');
  expect(await accessibilityFaults(page)).toEqual([]);
});

test('names a denied permission, and connects as soon as it is granted', async () => {
  const agent = await useWelcomingAgent();
  // Granting one permission denies the others.
  const page = await pages.open({ isPublic: true, permissions: ['geolocation'] });
  await startApp(page, agent.url);
  // With the clock stopped, only the change of permission can cause another try.
  await stopClock(page);
  await buttonOf(page, 'Connect').click();
  await expect.poll(() => cardText(page)).toContain('Your browser blocks this site');
  expect(await cardText(page)).not.toContain('--allow-origin');

  await page.context().grantPermissions(GRANTED);
  await claimCodeOf(page);
  expect(await buttonOf(page, 'Details').getAttribute('aria-expanded')).toBe('false');
});

test('still explains a refusal in a browser with no such permission', async () => {
  const agent = await useAgent();
  const before = () => {
    navigator.permissions.query = () => Promise.reject(new TypeError('Unknown permission.'));
  };
  const page = await pages.open({ isPublic: true, permissions: GRANTED, before });
  await startApp(page, agent.url);
  await buttonOf(page, 'Connect').click();
  await expect.poll(() => cardText(page)).toMatch(/Start your agent.*--allow-origin/s);
});

test('gives a plain http page the flag, which lets it in', async () => {
  const page = await pages.open({ isPlain: true });
  const { origin } = new URL(page.url());
  const agent = await useAgent();
  await startApp(page, agent.url);
  await buttonOf(page, 'Connect').click();
  await expect.poll(() => cardText(page)).toContain(`--allow-origin ${origin}`);

  await useAgent({ port: agent.port, args: ['--allow-origin', origin] });
  await claimCodeOf(page);
});

test('tells a public http page that it needs https', async () => {
  const page = await pages.open({ isPublic: true, isPlain: true });
  const agent = await useAgent({ args: ['--allow-origin', new URL(page.url()).origin] });
  await startApp(page, agent.url);
  await buttonOf(page, 'Connect').click();
  await expect.poll(() => cardText(page)).toContain('only from https');
});
