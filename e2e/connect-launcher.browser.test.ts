import { expect, test } from 'vitest';
import { accessibilityFaults, buttonOf, claimCodeOf, statusOf } from './support/control.js';
import { useAgent } from './support/fixtures.js';
import { useSdkPages } from './support/sdk-page.js';

const pages = useSdkPages();

const MOUNTS = {
  mountConnect: (url) => void mountConnect(tesseron, { url, launcher: true }),
  ConnectButton: (url) => renderRadixApp({ control: { url, launcher: true } }),
  element(url) {
    const element = document.createElement('tesseron-connect');
    element.setAttribute('url', url);
    document.querySelector('#slot').appendChild(element).toggleAttribute('launcher');
  },
};

const launcherOf = (page) => buttonOf(page, 'AI agent');
const cardOf = (page) => page.getByRole('region', { name: 'AI agent' });

/** Resolves once the control has had its chance to dial. */
async function startApp(page, mount, url) {
  await page.evaluate(() => {
    // A schema that would be warned of, if an agent were shown it.
    const input = { '~standard': { version: 1, vendor: 'own', validate: (value) => ({ value }) } };
    tesseron
      .app({ id: 'notes', name: 'Notes' })
      .action('export')
      .input(input)
      .handler(() => new Promise(() => {}));
  });
  await page.evaluate(MOUNTS[mount], url);
  await launcherOf(page).waitFor();
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve)));
}

test.each(Object.keys(MOUNTS))(
  '%s: silent until opened, and resumes once paired',
  async (mount) => {
    const [agent, page] = await Promise.all([useAgent(), pages.open({ withReact: true })]);
    const traces = [];
    page.on('console', (message) => traces.push(message.text()));
    page.on('request', (request) => traces.push(request.url()));
    page.on('websocket', (socket) => traces.push(socket.url()));
    await startApp(page, mount, agent.url);
    await page.evaluate(() => dispatchEvent(new Event('focus')));
    expect(await page.evaluate(() => tesseron.getState().status)).toBe('idle');
    expect(traces).toEqual([]);
    expect(await cardOf(page).count()).toBe(0);
    expect((await page.locator('tesseron-connect').boundingBox()).width).toBeLessThan(60);

    await launcherOf(page).click();
    await agent.claim(await claimCodeOf(page));
    await page.reload();
    await startApp(page, mount, agent.url);
    await expect.poll(() => statusOf(page)).toBe('Connected to test-client');

    await launcherOf(page).click();
    expect(await cardOf(page).count()).toBe(0);
    const call = agent.invoke('notes', 'export');
    await buttonOf(page, 'Stop export').click();
    expect((await call).isError).toBe(true);
    expect(await cardOf(page).count()).toBe(0);
  },
);

test('on a public site it opens to Connect, by keyboard, and is accessible', async () => {
  const page = await pages.open({ isPublic: true });
  await startApp(page, 'mountConnect');
  expect(await accessibilityFaults(page)).toEqual([]);
  await launcherOf(page).press('Enter');
  await page.keyboard.press('Tab');
  expect(await buttonOf(page, 'Connect').evaluate((button) => button.matches(':focus'))).toBe(true);
  expect(await launcherOf(page).getAttribute('aria-expanded')).toBe('true');
  expect(await page.evaluate(() => tesseron.getState().status)).toBe('idle');
  expect(await accessibilityFaults(page)).toEqual([]);
});
