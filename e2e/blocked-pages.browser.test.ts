import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { useEmbeddedAgent } from './pairing/support/embedded-agent.js';
import { useFolder } from './pairing/support/scratch.js';
import { launchBrowser } from './support/browser.js';
import { pageWith, sdkScript, useSite } from './support/site.js';

test('a page that cannot reach a running gateway is told what blocks it', async () => {
  const app = (
    gateway,
  ) => `outcome = tesseron.app({ id: 'site', name: 'Site' }).connect('${gateway}')
    .then(() => 'open', ({ message, data }) => ({ message, ...data }))`;
  const serve = ({ pathname, searchParams }) =>
    ({
      '/app': pageWith(app(agent.url)),
      '/csp': `<meta http-equiv="Content-Security-Policy" content="connect-src 'self'">${pageWith(app(agent.url))}`,
      '/sandbox': '<iframe sandbox="allow-scripts" src="/app"></iframe>',
      '/embed': `<iframe allow="${searchParams.get('allow')}" src="${inner}/app"></iframe>`,
    })[pathname];
  const [site, remote] = [await useSite(serve), await useSite(serve)];
  const [outer, inner] = ['outer', 'inner'].map((name) =>
    remote.replace('127.0.0.1', `${name}.test`),
  );
  const agent = await useEmbeddedAgent({ allowOrigin: [inner] });
  const file = join(useFolder(), 'index.html');
  writeFileSync(file, `<script>${await sdkScript()}</script><script>${app(agent.url)}</script>`);

  const browser = await launchBrowser(
    '--host-resolver-rules=MAP *.test 127.0.0.1',
    `--ip-address-space-overrides=${new URL(remote).host}=public`,
    `--unsafely-treat-insecure-origin-as-secure=${outer},${inner}`,
    '--no-proxy-server',
  );
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const outcomeAt = async (url) => {
    await page.goto(url);
    return page.frames().at(-1).evaluate('outcome');
  };

  for (const [url, blockedBy, fix] of [
    [`${site}/csp`, 'csp', `Add ${agent.url} to connect-src`],
    [`${site}/sandbox`, 'sandbox', 'allow-same-origin'],
    [pathToFileURL(file).href, 'file', 'Serve its folder'],
    [`${outer}/embed`, 'frame', 'allow="loopback-network"'],
  ]) {
    const outcome = await outcomeAt(url);
    expect(outcome).toMatchObject({ blockedBy, message: expect.stringContaining(fix) });
    expect(outcome.message).not.toContain('--allow-origin');
  }
  // Only now: a permission that Playwright grants overrides the frame's policy too.
  await page.context().grantPermissions(['local-network-access']);
  expect(await outcomeAt(`${outer}/embed?allow=loopback-network`)).toBe('open');
});
