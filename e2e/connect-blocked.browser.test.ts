import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { buttonOf, statusOf } from './support/control.js';
import { useAgent } from './support/fixtures.js';
import { useSdkPages } from './support/sdk-page.js';

const pages = useSdkPages();

async function openFile(page) {
  const folder = await mkdtemp(join(tmpdir(), 'tesseron-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, 'app.html'), '<!doctype html><body>');
  await page.goto(pathToFileURL(join(folder, 'app.html')).href);
  return page;
}

async function serve(page, headers = {}) {
  const contentType = 'text/html';
  await page.route('**/app', (route) => route.fulfill({ body: '<body>', contentType, headers }));
}

async function openFrame(page, origin, attributes = '') {
  await serve(page);
  await page.goto(`${origin}/app`);
  await page.setContent(
    `<iframe width="500" height="400" src="${pages.publicOrigin()}/app" ${attributes}>`,
  );
  return page.frames()[1];
}

async function openWithPolicy(page, origin) {
  await serve(page, { 'content-security-policy': "connect-src 'none'" });
  await page.goto(`${origin}/app`);
  return page;
}

test.each([
  ['a file', openFile, 'http://localhost'],
  ['a frame', openFrame, 'allow="loopback-network"'],
  ['a sandbox', (...at) => openFrame(...at, 'sandbox="allow-scripts"'), 'allow-same-origin'],
  ['a policy', openWithPolicy, 'connect-src'],
])('names what blocks the page, and nothing else: %s', async (_, open, fix) => {
  const [agent, first] = await Promise.all([useAgent(), pages.open()]);
  const frame = await open(await first.context().newPage(), new URL(first.url()).origin);
  await frame.evaluate(`{${pages.script()}}`);
  await frame.evaluate((url) => {
    mountConnect(tesseron.app({ id: 'notes', name: 'Notes' }), { url, manual: true });
  }, agent.url);
  await buttonOf(frame, 'Connect').click();

  const card = () => frame.getByRole('region').innerText();
  await expect.poll(card).toContain(fix);
  expect(await statusOf(frame)).toBe('Could not connect');
  expect(await card()).not.toMatch(/--allow-origin|site settings|Start your agent/);
});
