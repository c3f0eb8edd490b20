import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:https';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { pagesFor } from '../stacks/browsers/site.js';
import { launchBrowser } from '../support/browser.js';
import { buttonOf } from '../support/control.js';
import { deferred } from '../support/fixtures.js';
import { freePort } from '../support/ports.js';
import { Certificates } from './support/certificates.js';
import { invite } from './support/control.js';
import { Documents } from './support/documents.js';
import { HostedNode } from './support/hosted-node.js';
import { Nginx } from './support/nginx.js';
import { fetchTrusting, OfficialClient } from './support/oauth-client.js';
import { Site } from './support/site.js';

const certificates = new Certificates();
const site = new Site();
const pages = createServer(certificates.pem, (request, response) =>
  pagesFor(appsUrl)(request, response),
);
let browser: Browser;
let documents: Documents;
let nginx: Nginx;
let appsUrl = '';
let origin = '';

beforeAll(async () => {
  await once(pages.listen(0, '127.0.0.1'), 'listening');
  origin = `https://localhost:${pages.address().port}`;
  documents = await Documents.start(certificates);
  nginx = await Nginx.reserve(certificates);
  await site.start({
    nodes: 2,
    publicUrl: nginx.url,
    args: ['--trust-proxy', '--allow-client-host', '127.0.0.1'],
    env: { NODE_EXTRA_CA_CERTS: certificates.caFile },
  });
  await nginx.run(site.nodes);
  browser = await launchBrowser();
});

afterAll(async () => {
  pages.close().closeAllConnections();
  await Promise.all([browser?.close(), nginx?.stop(), site.stop(), documents?.stop()]);
  certificates.remove();
});

/** A browser with the app open. Gives what its person does with a consent page. */
async function usePerson(gatewayUrl) {
  appsUrl = `${gatewayUrl.replace('https', 'wss')}/apps`;
  const context = await browser.newContext({ ignoreHTTPSErrors: true });
  onTestFinished(() => context.close());
  const tab = await context.newPage();
  await tab.goto(`${origin}/home`);
  let button = 'Connect';
  return async (url) => {
    const code = await invite(tab, button);
    button = 'Connect another agent';
    const page = await context.newPage();
    await page.goto(`${url}`);
    await page.getByLabel('Code').fill(code);
    await buttonOf(page, 'Continue').click();
    const back = page.waitForRequest((request) => request.url().startsWith(redirect));
    await buttonOf(tab, 'Allow').click();
    return new URL((await back).url());
  };
}

const redirect = `http://127.0.0.1:${await freePort()}/callback`;
const metadata = {
  client_name: 'Official',
  redirect_uris: [redirect],
  token_endpoint_auth_method: 'none',
};

/** Its `beforeToken` holds each of its requests for tokens. */
function official(url, options) {
  const send = fetchTrusting(certificates.pem.ca);
  const fetch = async (target, init) => {
    if (`${target}`.endsWith('/oauth/token')) await agent.beforeToken?.();
    return send(target, init);
  };
  const agent = new OfficialClient({ url: `${url}/mcp`, metadata, fetch, ...options });
  return agent;
}

const home = async (client) =>
  (await client.callTool({ name: 'site__home', arguments: {} })).content[0].text;

function expire({ access_token }) {
  const hash = createHash('sha256').update(access_token).digest('hex');
  return site.redis.ask((redis) => redis.pexpire(`tesseron:oauth:AccessToken:${hash}`, 0));
}

test.each([
  ['legacy', 'registering'],
  ['legacy', 'its document'],
  ['modern', 'registering'],
  ['modern', 'its document'],
])('the %s client logs in by %s, calls, and refreshes in parallel', async (era, kind) => {
  const documentUrl = kind === 'its document' ? documents.publish(metadata) : undefined;
  const agent = official(nginx.url, { era, documentUrl });
  const client = await agent.logIn(await usePerson(nginx.url));
  expect(agent.information.client_id).toEqual(documentUrl ?? expect.stringMatching(/^[\w-]+$/));
  expect(await home(client)).toBe('/home');

  for (const tokens of [2, 3]) {
    expect(await expire(agent.tokens)).toBe(1);
    // The version 1 client fails a call whose 401 comes after another call's refresh has ended.
    const together = deferred();
    let refreshes = 0;
    agent.beforeToken = () => (++refreshes === 4 ? together.resolve() : together);
    const calls = Array.from({ length: 4 }, () => home(client));
    expect(await Promise.all(calls)).toEqual(Array(4).fill('/home'));
    expect([refreshes, new Set(agent.refreshTokens).size]).toEqual([4, tokens]);
  }
  expect(agent.opened).toHaveLength(1);
});

test('a second login in one browser needs its own code, and both agents work', async () => {
  const approve = await usePerson(nginx.url);
  const first = official(nginx.url, { era: 'legacy' });
  const second = official(nginx.url, { era: 'legacy' });
  const clients = [await first.logIn(approve)];
  second.information = first.information;
  clients.push(await second.logIn(approve));
  expect(await Promise.all(clients.map(home))).toEqual(['/home', '/home']);
});

test('with --tls-cert, one node needs no proxy', async () => {
  const { certFile, keyFile } = certificates;
  const node = await HostedNode.start(['--tls-cert', certFile, '--tls-key', keyFile]);
  onTestFinished(() => node.stop());
  const url = `https://localhost:${node.port}`;
  const client = await official(url, { era: 'modern' }).logIn(await usePerson(url));
  expect(await home(client)).toBe('/home');
});

test.each(['legacy', 'modern'])(
  'Redis fails as the %s client refreshes, and no code is needed',
  async (era) => {
    const agent = official(nginx.url, { era });
    const client = await agent.logIn(await usePerson(nginx.url));
    await expire(agent.tokens);
    agent.beforeToken = () => site.redis.kill();
    await expect(home(client)).rejects.toThrow(/interrupted/);

    agent.beforeToken = undefined;
    await site.redis.run();
    for (const { url } of site.nodes) {
      await expect.poll(async () => (await fetch(`${url}/readyz`)).status).toBe(200);
    }
    await expect.poll(() => home(client), { interval: 200, timeout: 30_000 }).toBe('/home');
    expect(agent.opened).toHaveLength(1);
  },
);
