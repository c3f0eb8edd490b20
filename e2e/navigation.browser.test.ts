import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { useEmbeddedAgent } from './pairing/support/embedded-agent.js';
import { launchBrowser } from './support/browser.js';
import { deferred } from './support/fixtures.js';
import { openPlainTab } from './support/plain-tab.js';
import { pageWith, useSite } from './support/site.js';

let browser: Browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

/** Each page offers an action named after its path, beside those that all pages have. */
const appScript = (gateway, before = '') => `
  tesseron.app({ id: 'site', name: 'Site' });
  ${before}
  let restored = false;
  addEventListener('pageshow', (event) => { restored = event.persisted; });
  const offer = (name, handler) => tesseron.action(name).handler(handler);
  offer('on_' + location.pathname.slice(1), () => {});
  offer('where', () => ({ at: location.pathname + location.search, name: window.name, restored }));
  offer('assign', ({ to }) => location.assign(to));
  offer('load', ({ to, timeoutMs }, ctx) => (ctx.navigate(() => location.assign(to), { timeoutMs }), 'Loaded.'));
  offer('back', (_, ctx) => ctx.navigate(() => history.back()));
  offer('push', ({ to }, ctx) => ctx.navigate(() => void fetch(to).then(() => history.pushState(null, '', to))));
  offer('save', (_, ctx) => (history.pushState(null, '', '/saved'), ctx.navigate(() => {}, { until: 'where' })));
  tesseron.action('paint').timeout({ ms: 300 }).handler(() => new Promise(requestAnimationFrame));
  tesseron.connect('${gateway}', { reconnect: true });
`;

async function useWindow() {
  const context = await browser.newContext();
  onTestFinished(() => context.close());
  return context;
}

async function open(url, window) {
  const page = await (window ?? (await useWindow())).newPage();
  await page.goto(url);
  return page;
}

/** Waits for the connection. It is nothing if the page has resumed a pairing. */
async function codeOf(frame) {
  await frame.waitForFunction(() => window.tesseron?.getState().status === 'open');
  return frame.evaluate(() => tesseron.getState().claimCode);
}

const where = async (agent, app = 'site') => (await agent.invoke(app, 'where')).value;
const isPaired = async (agent) =>
  !(await agent.invoke('site', 'none')).text.includes('No app with that app_id');

test('calls follow the person from page to page, and through the back/forward cache', async () => {
  const agent = await useEmbeddedAgent();
  const slow = { requested: deferred(), served: deferred() };
  const site = await useSite(async ({ pathname }) => {
    if (pathname === '/slow') {
      slow.requested.resolve();
      await slow.served;
    }
    return pageWith(appScript(agent.url));
  });
  const page = await open(`${site}/first`);
  await agent.claim(await codeOf(page));

  await agent.call('site__assign', { to: '/second' });
  await page.waitForURL('**/second');
  expect((await where(agent)).at).toBe('/second');

  const load = agent.call('site__load', { to: '/slow' });
  await slow.requested;
  const next = where(agent);
  await agent.toolNames();
  slow.served.resolve();
  expect((await load).text).toContain('Loaded.');
  expect((await agent.toolNames()).filter((name) => name.includes('__on_'))).toEqual([
    'site__on_slow',
  ]);
  expect((await next).at).toBe('/slow');

  expect((await agent.call('site__back')).isError).toBeFalsy();
  expect(await where(agent)).toMatchObject({ at: '/second', restored: true });

  // A router that fetches first, to a view with the same actions.
  expect((await agent.call('site__push', { to: '/third' })).isError).toBeFalsy();
  expect((await where(agent)).at).toBe('/third');

  // A mutation that redirects by itself, before the handler has returned.
  expect((await agent.call('site__save')).isError).toBeFalsy();
});

test('while the person is on a sign-in page, calls are not delivered, and then they are', async () => {
  const agent = await useEmbeddedAgent({ absentMs: 1500 });
  const site = await useSite(() => pageWith(appScript(agent.url)));
  const signIn = await useSite(() => `<a href="${site}/back">Sign in</a>`);
  const page = await open(site);
  await agent.claim(await codeOf(page));

  const load = await agent.call('site__load', { to: signIn });
  expect([load.isError, load.text]).toEqual([true, expect.stringContaining('"load" ran, but')]);
  await page.getByRole('link').waitFor();
  expect((await agent.invoke('site', 'where')).text).toMatch(/not delivered.*sign-in page/);

  await page.getByRole('link').click();
  expect(await codeOf(page)).toBeUndefined();
  expect((await where(agent)).at).toBe('/back');
});

test('a call that waits for an animation frame says that the tab is hidden', async () => {
  const agent = await useEmbeddedAgent({ autoClaim: ['site'] });
  const tab = await openPlainTab(await useSite(() => pageWith(appScript(agent.url))));
  await expect.poll(() => agent.toolNames(), { timeout: 45_000 }).toContain('site__paint');
  await tab.hide();
  expect((await agent.call('site__paint')).text).toMatch(/timed out .* The tab is hidden/);
});

test.each(['disconnect()', 'setUser(null)', "setUser('bob')"])(
  'a page that only calls %s ends the pairing of the page before',
  async (call) => {
    const agent = await useEmbeddedAgent();
    const site = await useSite(({ pathname }) =>
      pageWith(pathname === '/out' ? `tesseron.${call}` : appScript(agent.url)),
    );
    const page = await open(site);
    await page.evaluate(() => tesseron.setUser('alice'));
    await agent.claim(await codeOf(page));

    await page.goto(`${site}/out`);
    expect(await page.evaluate(() => sessionStorage.length)).toBe(0);
    await expect.poll(() => isPaired(agent)).toBe(false);
    await page.evaluate(() => history.back());
    await expect
      .poll(() => page.evaluate('tesseron.getState().claimCode').catch(() => {}))
      .toBeDefined();
  },
);

test('a user keeps the pairing across pages, until another signs in in any tab', async () => {
  const agent = await useEmbeddedAgent();
  const site = await useSite(({ pathname }) =>
    pageWith(appScript(agent.url, `tesseron.setUser('${pathname}');`)),
  );
  const window = await useWindow();
  const page = await open(`${site}/alice`, window);
  await agent.claim(await codeOf(page));
  await page.reload();
  await open(`${site}/alice`, window);
  expect((await where(agent)).at).toBe('/alice');

  await open(`${site}/bob`, window);
  await expect.poll(() => isPaired(agent)).toBe(false);
});

test('frames with one app id keep their own pairings, or get new codes, but never swap', async () => {
  const agent = await useEmbeddedAgent();
  let frames = [
    'name="left" src="/app"',
    'name="right" src="/app"',
    'src="/app?own"',
    'src="/app?twin"',
    'src="/app?twin"',
  ];
  const site = await useSite(({ pathname }) =>
    pathname === '/app'
      ? pageWith(appScript(agent.url))
      : frames.map((attributes) => `<iframe ${attributes}></iframe>`).join(''),
  );
  const page = await open(site);
  const children = () => page.mainFrame().childFrames();
  const handles = [];
  for (const frame of children())
    handles.push((await agent.claim(await codeOf(frame))).value.app_id);
  const places = (count) => Promise.all(handles.slice(0, count).map((app) => where(agent, app)));
  const before = await places(3);

  // A twin is told apart for as long as its element lasts.
  const twin = children()[4];
  await page.evaluate(() => document.querySelectorAll('iframe')[3].remove());
  await twin.goto(`${site}/app?last`);
  expect((await where(agent, handles[4])).at).toBe('/app?last');

  frames = frames.toReversed();
  await page.reload();
  const codes = await Promise.all(children().map(codeOf));
  expect(codes.map(Boolean)).toEqual([true, true, false, false, false]);
  expect(await places(3)).toEqual(before);
});

test('an only frame takes up the record that the first release kept for it', async () => {
  const agent = await useEmbeddedAgent();
  const site = await useSite(({ pathname }) =>
    pathname === '/app' ? pageWith(appScript(agent.url)) : '<iframe src="/app"></iframe>',
  );
  const page = await open(site);
  await agent.claim(await codeOf(page.frames()[1]));
  await page.evaluate((slot) => {
    const { sessionId, resumeToken } = JSON.parse(Object.values(sessionStorage)[0]);
    sessionStorage.clear();
    sessionStorage.setItem(slot, JSON.stringify({ version: 1, sessionId, resumeToken }));
  }, `tesseron:resume:site ${agent.url} 0`);
  await page.reload();
  expect(await codeOf(page.frames()[1])).toBeUndefined();
  expect((await where(agent)).at).toBe('/app');
});

test('two bundles of the package share one ready client', async () => {
  const site = await useSite(() => pageWith('first = tesseron') + pageWith(''));
  expect(await (await open(site)).evaluate('first === tesseron')).toBe(true);
});
