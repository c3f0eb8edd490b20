import { TesseronErrorCode } from '@tesseron/core';
import { expect, test } from 'vitest';
import { accessibilityFaults, buttonOf, claimCodeOf, statusOf } from '../support/control.js';
import { useSdkPages } from '../support/sdk-page.js';
import { useHome } from './home.js';

// These pages have a strict Content-Security-Policy, which also blocks the watch's worker.
const pages = useSdkPages();

function startApp(options) {
  tesseron.app({ id: 'notes', name: 'Notes' });
  tesseron.action('count').handler(() => 3);
  if (options) mountConnect(tesseron, options);
}

const shows = (page, status) => expect.poll(() => statusOf(page)).toBe(status);
const FORGET = 'Disconnect and forget';

async function openPaired(options, pageOptions) {
  const [home, page] = await Promise.all([useHome(), pages.open(pageOptions)]);
  const agent = await home.agent();
  const start = () => page.evaluate(startApp, { url: home.url, ...options });
  await start();
  await agent.claim(await claimCodeOf(page));
  await shows(page, 'Connected to claude');
  return { home, page, agent, reload: () => page.reload().then(start) };
}

test('Stay connected, waiting, another agent, and forgetting', async () => {
  const permissions = ['clipboard-read', 'clipboard-write'];
  const { home, page, agent, reload } = await openPaired({}, { permissions });
  await buttonOf(page, 'Stay connected').dblclick({ delay: 100 });
  await buttonOf(page, FORGET).waitFor();
  expect(await buttonOf(page, 'Disconnect').count()).toBe(0);
  await agent.close();
  await reload();
  await shows(page, 'Waiting for claude');
  await buttonOf(page, 'Connect another agent').click();
  await page.getByText('Start the other agent').waitFor();
  await buttonOf(page, 'Connect another agent').click();

  const codex = await home.agent('codex');
  await expect.poll(() => page.evaluate(() => tesseron.getState().spareCode)).toBeTruthy();
  const code = await page.evaluate(() => tesseron.getState().spareCode);
  expect([await statusOf(page), await page.getByText(code).count()]).toEqual([
    'Waiting for claude',
    0,
  ]);
  const [claude] = [await home.agent(), await home.agent()];
  await shows(page, 'Connected to claude (2 windows)');
  await buttonOf(page, 'Connect another agent').click();
  await buttonOf(page, 'Copy').click();
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toContain(code);
  expect(await accessibilityFaults(page)).toEqual([]);
  await codex.claim(code);
  await shows(page, 'Connected to claude (2 windows), codex');
  expect(await buttonOf(page, 'Copy').count()).toBe(0);

  await claude.call('notes__count');
  await codex.call('notes__count');
  await buttonOf(page, 'Details').click();
  expect((await page.getByRole('listitem').allInnerTexts()).join()).toMatch(/by codex.*by claude/s);

  await buttonOf(page, FORGET).click();
  await expect.poll(() => home.files()).toEqual([]);
  await reload();
  expect(await claimCodeOf(page)).toHaveLength(7);
});

test('with storage blocked, Stay connected says why it fails, and the pairing works', async () => {
  const before = () =>
    Object.defineProperty(window, 'localStorage', {
      get() {
        throw new DOMException('Access is denied for this document.', 'SecurityError');
      },
    });
  const { page, agent, reload } = await openPaired({}, { before });
  await buttonOf(page, 'Stay connected').click();
  expect(await page.getByRole('alert').innerText()).toMatch(/not remembered.*browser/);
  await reload();
  await page.locator('tesseron-connect').evaluate((it) => it.setAttribute('remember', ''));
  expect((await agent.call('notes__count')).value).toBe(3);
  await buttonOf(page, 'Disconnect').click();
  await expect.poll(() => agent.toolNames()).not.toContain('notes__count');
});

test('a gateway that cannot prove itself gets a code only on a click', async () => {
  const { home, page, reload } = await openPaired({ remember: true });
  await buttonOf(page, FORGET).waitFor();
  const methods = [];
  await page.routeWebSocket(`${home.url}/`, (socket) => {
    const gateway = socket.connectToServer();
    socket.onMessage((text) => {
      const { id, method } = JSON.parse(text);
      methods.push(method);
      if (method !== 'tesseron/watch') return gateway.send(text);
      const error = { code: TesseronErrorCode.MethodNotFound, message: 'Method not found' };
      socket.send(JSON.stringify({ jsonrpc: '2.0', id, error }));
    });
  });
  await reload();
  await expect.poll(() => methods.length).toBeGreaterThan(1);
  expect(new Set(methods)).toEqual(new Set(['tesseron/watch']));
  await buttonOf(page, 'Use a code').click();
  await (await home.agent('codex')).claim(await claimCodeOf(page));
  await shows(page, 'Connected to codex');

  await buttonOf(page, 'Disconnect').click();
  await buttonOf(page, 'Connect').click();
  await buttonOf(page, 'Use a code').waitFor();
});

test('ConnectButton remembers what useConnection dialled, and an unmount keeps it', async () => {
  const [home, page] = await Promise.all([useHome(), pages.open({ withReact: true })]);
  const agent = await home.agent();
  await page.evaluate(startApp);
  const render = () => page.evaluateHandle((url) => renderConnectionApp(url), home.url);
  const root = await render();
  await agent.claim(await claimCodeOf(page));
  await buttonOf(page, FORGET).waitFor();
  await root.evaluate((it) => it.unmount());
  await expect.poll(() => page.evaluate(() => tesseron.getState().status)).toBe('closed');
  await render();
  await shows(page, 'Connected to claude');
  expect((await agent.call('notes__count')).value).toBe(3);
});

test('a redial keeps the app’s own store, or its refusal', async () => {
  const [home, page] = await Promise.all([useHome(), pages.open()]);
  const agent = await home.agent();
  await page.evaluate(startApp, { remember: true, manual: true });
  for (const hasStore of [false, true]) {
    await page.evaluate(
      async ([url, hasStore]) => {
        const store = { load: () => window.kept, save: (kept) => Object.assign(window, { kept }) };
        await tesseron.disconnect();
        await tesseron.connect(url, { remember: hasStore && store });
        await tesseron.disconnect();
      },
      [home.url, hasStore],
    );
    await buttonOf(page, 'Connect').click();
    await agent.claim(await claimCodeOf(page));
    await buttonOf(page, hasStore ? FORGET : 'Disconnect').waitFor();
    expect(await page.evaluate(() => [!!window.kept, localStorage.length])).toEqual([hasStore, 0]);
  }
});
