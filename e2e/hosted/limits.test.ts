import { once } from 'node:events';
import { NodeWebSocketTransport, ServerTesseronClient } from '@tesseron/server';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { deferred } from '../support/fixtures.js';
import { browserStore, sharedSite, useSite } from './support/site.js';

const site = sharedSite({
  publicUrl: 'https://agents.example',
  args: [
    ...['--trust-proxy', '--allow-origin', 'https://app.example', '--handshake-ms', '5000'],
    ...['--max-user-tabs', '2', '--max-user-grants', '2', '--max-user-requests', '3'],
    ...['--max-user-calls', '20', '--max-user-bytes', '100000', '--max-address-sockets', '6'],
    ...['--max-address-bytes', '500000'],
  ],
});

async function approved(user = site.signedIn()) {
  const app = await site.useTab(user);
  const tokens = await site.login().approveIn(app);
  return { app, user, tokens, agent: await site.useAgent(tokens, 0, { era: 'modern' }) };
}

async function expectOthersUnharmed() {
  expect((await (await approved()).agent.call('shop__who')).value).toBe('shop');
}

/** Resolves to the open socket, or to the status of its refusal. */
function dial(headers, url = site.node().appsUrl) {
  const socket = new WebSocket(url, { headers }).on('error', () => {});
  onTestFinished(() => socket.terminate());
  return Promise.race([
    once(socket, 'open').then(() => socket),
    once(socket, 'unexpected-response').then(([, response]) => response.statusCode),
  ]);
}

const from = (address) => ({ 'x-forwarded-for': `198.51.100.250, ${address}` });
const closeReason = async (socket) => `${(await once(socket, 'close'))[1]}`;

test('a public gateway admits listed origins alone, and not localhost', async () => {
  expect(await dial({ origin: 'https://app.example' })).toBeInstanceOf(WebSocket);
  for (const origin of ['https://evil.example', 'http://localhost:5173', 'null']) {
    expect(await dial({ origin })).toBe(403);
    expect((await site.knock('any', 0, { origin })).status).toBe(403);
  }
});

test("a user's tabs and agents", async () => {
  const { app, user } = await approved();
  await site.useTab(user);
  await expect(site.useTab(user)).rejects.toThrow(
    /too many tabs: the limit is 2 \(--max-user-tabs\)/,
  );
  await site.login().approveIn(app);
  await expect(site.login().approveIn(app)).rejects.toThrow(/Disconnect one in the app first/);
  await expectOthersUnharmed();
});

test("a user's open requests", async () => {
  const { app, agent, tokens } = await approved();
  const release = deferred();
  let running = 0;
  app.action('hold').handler(() => release.then(() => 'done', running++));
  await expect.poll(() => agent.toolNames()).toContain('shop__hold');
  const held = [1, 2, 3].map(() => agent.call('shop__hold'));
  await expect.poll(() => running).toBe(3);

  const refused = await site.knock(tokens.access_token);
  expect(refused.status).toBe(429);
  expect((await refused.json()).detail).toMatch(/--max-user-requests/);
  await expectOthersUnharmed();
  release.resolve();
  await Promise.all(held);
  expect((await agent.call('shop__who')).value).toBe('shop');
});

test("a user's calls in a minute", async () => {
  const { tokens } = await approved();
  let response: Response;
  for (let sent = 0; sent <= 20 && response?.status !== 429; sent++) {
    response = await site.knock(tokens.access_token);
    await response.clone().text();
  }
  expect((await response.json()).detail).toMatch(/--max-user-calls/);
  expect(Number(response.headers.get('retry-after'))).toBeGreaterThan(0);
  await expectOthersUnharmed();
});

test("a user's bytes, from an agent or from a tab", async () => {
  const sender = await approved();
  await expect(sender.agent.call('shop__who', { text: 'x'.repeat(100_001) })).rejects.toThrow(
    /--max-user-bytes/,
  );
  const { app, agent } = await approved();
  app.action('long').handler(() => 'x'.repeat(100_001));
  await expect.poll(() => agent.toolNames()).toContain('shop__long');
  expect((await agent.call('shop__long')).text).toMatch(/--max-user-bytes.*may or may not/);
  await expectOthersUnharmed();
});

test("an address's sockets, where one IPv6 network is one address", async () => {
  for (let host = 1; host <= 6; host++)
    expect(await dial(from(`2001:db8::${host}`))).toBeInstanceOf(WebSocket);
  expect(await dial(from('2001:db8:0:0:ffff::1'))).toBe(429);
  expect(await dial(from('2001:db8:0:1::1'))).toBeInstanceOf(WebSocket);
  await expectOthersUnharmed();
});

test("an address's bytes, and a stranger's large frame", async () => {
  const flooder = await dial(from('192.0.2.1'));
  for (let sent = 0; sent < 4000; sent++) flooder.send('{}');
  expect(await closeReason(flooder)).toMatch(/--max-address-bytes/);
  const stranger = await dial(from('192.0.2.2'));
  stranger.send(JSON.stringify({ text: 'x'.repeat(70_000) }));
  expect(await closeReason(stranger)).toMatch(/too large/);
  const unfinished = await dial(from('192.0.2.3'));
  unfinished.send('x'.repeat(400_000), { fin: false });
  expect(await closeReason(unfinished)).toMatch(/too large/);
  await expectOthersUnharmed();
});

test("an address's requests with no token, while its valid tokens go on working", async () => {
  const own = await useSite({ args: ['--max-address-requests', '20', '--handshake-ms', '1000'] });
  const { access_token } = await own.login().approveIn(await own.useTab(own.signedIn()));
  const silent = await dial({}, own.node().appsUrl);
  const closed = closeReason(silent);
  // A forwarded address counts for nothing without --trust-proxy.
  const tries = Array.from({ length: 41 }, (_, at) => own.knock('guess', 0, from(`192.0.2.${at}`)));
  expect((await Promise.all(tries)).map(({ status }) => status)).toContain(429);
  expect((await own.knock(access_token)).status).toBe(200);
  expect(await closed).toMatch(/--handshake-ms/);
});

test('at the limit of grants in use, the one that is idle gives way', async () => {
  const own = await useSite({ args: ['--max-live-grants', '1'] });
  const agents = [];
  for (const name of ['first', 'second']) {
    const tokens = await own.login().approveIn(await own.useTab(own.signedIn(), 0, name));
    agents.push(await own.useAgent(tokens, 0, { era: 'modern' }));
  }
  expect((await agents[0].call('shop__who')).value).toBe('first');
  expect((await agents[1].call('shop__who')).value).toBe('second');
});

test('--require-user gives a visitor no code, and a code runs out', async () => {
  const own = await useSite({ args: ['--require-user', '--code-ms', '100'] });
  const visitor = await own.useTab({ remember: browserStore() });
  await expect(visitor.inviteAgent()).rejects.toThrow('Sign in to connect an agent.');

  const app = await own.useTab(own.signedIn());
  const login = own.login();
  await login.authorize();
  const { code } = await app.inviteAgent();
  await expect.poll(() => app.getState().hosted.invitation).toBeUndefined();
  expect((await login.enter(code)).status).toBe(400);
});

test('an SDK that takes it for a local gateway is told what to do', async () => {
  const app = new ServerTesseronClient().app({ id: 'shop', name: 'Shop' });
  const connecting = app.connect(new NodeWebSocketTransport(site.node().appsUrl));
  await expect(connecting).rejects.toThrow(/This is a hosted gateway. Update the SDK/);
});
