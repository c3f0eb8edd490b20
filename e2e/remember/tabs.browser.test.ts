import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { launchWithProfile } from '../support/browser.js';
import { pageWith, useSite } from '../support/site.js';
import { useHome } from './home.js';

const stateOf = (page) => page.evaluate(() => JSON.parse(JSON.stringify(tesseron.getState())));
const reaches = (page, state) => expect.poll(() => stateOf(page)).toMatchObject(state);
const CONNECTED = { agents: [{ id: 'claude' }] };
const ownTools = async (agent) => (await agent.toolNames()).filter((name) => /^shop/.test(name));

/** A site whose `who` answers with the page's address. Its page `/plain` never connects. */
async function useRememberingSite() {
  const home = await useHome();
  const origin = await useSite(({ pathname }) =>
    pageWith(`
      tesseron.app({ id: 'shop', name: 'Shop' });
      tesseron.action('who').handler(() => location.pathname);
      const user = new URLSearchParams(location.search).get('user');
      if (user) tesseron.setUser(user);
      if (${pathname !== '/plain'}) tesseron.connect('${home.url}', { remember: true, reconnect: true });
    `),
  );
  const profile = mkdtempSync(join(tmpdir(), 'tesseron-profile-'));
  let browser = await launchWithProfile(profile);
  onTestFinished(async () => {
    await browser.close();
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  });
  return {
    home,
    origin,
    async open(path) {
      const page = await browser.newPage();
      await page.goto(`${origin}${path}`);
      return page;
    },
    async restartBrowser() {
      await browser.close();
      browser = await launchWithProfile(profile);
    },
  };
}

async function pair(agent, page) {
  await reaches(page, { claimCode: expect.stringMatching(/^\w{4}-\w{2}$/) });
  await agent.claim((await stateOf(page)).claimCode);
  await reaches(page, { ...CONNECTED, remembered: [{ id: 'claude' }] });
}

test('one code serves new tabs, reloads, duplicates and a restart of everything', async () => {
  const { home, origin, open, restartBrowser } = await useRememberingSite();
  const agent = await home.agent();
  const first = await open('/first');
  await pair(agent, first);
  const second = await open('/second');
  await reaches(second, CONNECTED);
  const who = (...apps) =>
    Promise.all(apps.map(async (app) => (await agent.call(`${app}__who`)).value));
  expect(await who('shop', 'shop_2')).toEqual(['/first', '/second']);

  await Promise.all([second.reload(), first.reload()]);
  await Promise.all([first, second].map((page) => reaches(page, CONNECTED)));
  expect(await who('shop', 'shop_2')).toEqual(['/first', '/second']);

  // A window that a page opens starts with a copy of its sessionStorage, as a duplicate does.
  const opened = first.waitForEvent('popup');
  await first.evaluate(() => void window.open('/twin'));
  const twin = await opened;
  await twin.waitForLoadState();
  await reaches(twin, CONNECTED);
  expect(await who('shop', 'shop_2', 'shop_3')).toEqual(['/first', '/second', '/twin']);
  await twin.reload();
  await reaches(twin, CONNECTED);
  await first.reload();
  await reaches(first, CONNECTED);
  expect(await who('shop', 'shop_2', 'shop_3')).toEqual(['/first', '/second', '/twin']);

  await restartBrowser();
  await agent.close();
  const morning = await open('/orders?token=secret#top');
  // Deep in its back-off, so that only the watch on the port can bring it in time.
  await expect
    .poll(
      () =>
        morning.evaluate(() => {
          const wait = tesseron.getState().reconnectsAt - Date.now();
          if (!(wait > 15_000)) tesseron.reconnectNow();
          return wait;
        }),
      { timeout: 40_000 },
    )
    .toBeGreaterThan(15_000);
  const next = await home.agent();
  expect((await next.call('shop__who')).value).toBe('/orders');

  await morning.close();
  await next.close();
  const { text } = await (await home.agent('claude', { absentMs: 200 })).call('shop__who');
  expect(text).toContain(`${origin}/orders`);
  expect(text).not.toMatch(/secret|#top/);
}, 120_000);

test('a disconnect or a change of user in any tab forgets in all, even where none connected', async () => {
  const { home, open } = await useRememberingSite();
  const agent = await home.agent();
  const page = await open('/first?user=one');
  const endings = [
    async () => {
      const other = await open('/second?user=one');
      await reaches(other, CONNECTED);
      await other.evaluate(() => tesseron.disconnect());
    },
    async () => (await open('/plain')).evaluate(() => tesseron.disconnect()),
    () => open('/plain?user=two'),
  ];
  for (const end of endings) {
    await pair(agent, page);
    await end();
    await expect.poll(() => ownTools(agent)).toEqual([]);
    await expect.poll(async () => (await stateOf(page)).remembered).toBeUndefined();
    expect(home.files()).toEqual([]);
  }
});
