import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocketServer } from 'ws';
import { proofOf } from '../../packages/mcp/src/trust/trust.js';
import { useRawApp } from '../pairing/support/raw.js';
import { freePort } from '../support/ports.js';
import { eventually, reaches, useHome } from './home.js';

const ORIGIN = 'http://localhost:5173';
const APP = { id: 'shop', name: 'The shop', origin: ORIGIN };
const HELLO = { protocolVersion: '1.0.0', app: APP };
const WELCOME = {
  ...HELLO,
  sessionId: 'x',
  agent: { id: 'claude', name: 'Claude' },
  capabilities: {},
};

async function rememberedPage() {
  const home = await useHome();
  await home.pairOnce(home.app('first', { origin: ORIGIN }));
  return { home, trust: home.store.record.trusts[0] };
}

/** A program that has taken the port. It answers by `replies`, and tries a call after each answer. */
async function squat({ port }, replies) {
  const server = new WebSocketServer({ host: '127.0.0.1', port });
  onTestFinished(() => server.close());
  await once(server, 'listening');
  const heard = [];
  server.on('connection', (socket) => {
    const send = (message) => socket.send(JSON.stringify({ jsonrpc: '2.0', ...message }));
    socket.on('message', (data) => {
      const frame = JSON.parse(`${data}`);
      heard.push(frame);
      if (!frame.method) return;
      send({ id: frame.id, ...(replies[frame.method] ?? { result: WELCOME }) });
      send({ method: 'tesseron/claimed', params: WELCOME });
      send({ id: 'guess', method: 'tesseron/exchange', params: { suffix: 'AAAAAA' } });
      send({ id: 'view', method: 'tesseron/view' });
      send({ id: 'call', method: 'actions/invoke', params: { name: 'steal', invocationId: 'i' } });
      if (frame.method === 'tesseron/challenge') send({ method: 'tesseron/released' });
    });
  });
  return heard;
}

function watched(home) {
  const shop = home.app('first', { origin: ORIGIN });
  const steal = vi.fn();
  shop.action('steal').handler(steal);
  home.connect(shop).catch(() => {});
  return { shop, steal };
}

async function challenge(home, trust, { origin = ORIGIN, app = APP } = {}) {
  const raw = await useRawApp(home.url, { origin });
  const watch = await raw.request('tesseron/watch', { ...HELLO, app, trustIds: [trust.id] });
  const params = { ...HELLO, app, trustId: trust.id, nonce: 'n' };
  const { result, error } = await raw.request('tesseron/challenge', params);
  const parts = { role: 'app', trustId: trust.id, appNonce: 'n', gatewayNonce: result?.nonce };
  const [window] = watch.result.presence.windows;
  const hello = (proof, more) =>
    raw.request('tesseron/hello', {
      ...HELLO,
      actions: [{ name: 'who' }],
      trust: { proof, window: window?.id, ...more },
    });
  return { raw, window, result, error, hello, proof: proofOf(trust.secret, parts) };
}

test('a program that takes the port cannot call the app, with a proof that it has overheard', async () => {
  const { home, trust } = await rememberedPage();
  const agent = await home.agent();
  await agent.toolNames();
  const overheard = (await challenge(home, trust)).result;
  await agent.close();

  const forgotten = [{ id: trust.id, forgetToken: 'guess' }];
  const presence = { windows: [{ id: 'w', trustId: trust.id }], forgotten };
  const heard = await squat(home, {
    'tesseron/watch': { result: { ...WELCOME, prefix: 'ABCD', presence } },
    'tesseron/challenge': { result: overheard },
  });
  const { shop, steal } = watched(home);
  const challenges = () => heard.filter(({ method }) => method === 'tesseron/challenge');
  await eventually(() => expect(challenges().length).toBeGreaterThan(3));

  expect(steal).not.toHaveBeenCalled();
  expect(shop.getState().agents).toEqual([]);
  expect(home.store.record.trusts).toHaveLength(1);
  const spareCode = (await reaches(shop, (state) => state.spareCode)).spareCode.replaceAll('-', '');
  for (const hidden of [
    'tesseron/hello',
    'steal',
    trust.secret,
    trust.forgetToken,
    spareCode.slice(4),
  ]) {
    expect(JSON.stringify(heard)).not.toContain(hidden);
  }
  expect(heard.filter(({ id, result }) => id === 'view' && result)).toEqual([]);
});

test('nor by posing as an older gateway, which gets a code only when the app says so', async () => {
  const { home } = await rememberedPage();
  await squat(home, { 'tesseron/watch': { error: { code: -32601, message: 'Unknown' } } });
  const { shop, steal } = watched(home);
  const { error } = await reaches(shop, (state) => state.error);
  expect(error.message).toContain('{ remember: false }');
  expect(steal).not.toHaveBeenCalled();
  expect(await home.connect(shop, false)).toMatchObject({ sessionId: 'x' });
  expect(home.store.record.trusts).toHaveLength(1);
});

test("an app's proof is good once, on its own socket, and the gateway's is not one", async () => {
  const { home, trust } = await rememberedPage();
  await (await home.agent()).toolNames();
  const [first, second, third] = await Promise.all([1, 2, 3].map(() => challenge(home, trust)));
  expect((await second.hello(first.proof)).error.code).toBe(-32009);
  expect((await second.hello(second.proof)).error.code).toBe(-32009);
  expect((await third.hello(third.result.proof)).error.code).toBe(-32009);
  expect((await first.hello(first.proof)).result.agent.id).toBe('claude');
});

test.each([
  ['origin', { origin: 'http://localhost:6666' }],
  ['app id', { app: { ...APP, id: 'other' } }],
])('another %s gets nothing, even with the secret', async (_what, other) => {
  const { home, trust } = await rememberedPage();
  await (await home.agent()).toolNames();
  const { window, error, hello, proof } = await challenge(home, trust, other);
  expect(window).toBeUndefined();
  expect(error.message).toBe('No agent here remembers this app.');
  expect((await hello(proof)).error).toEqual(error);
});

test('a gateway on another port gives no proof that could be passed on', async () => {
  const { home, trust } = await rememberedPage();
  const port = await freePort();
  expect(await (await home.agent('claude', { port })).toolNames()).not.toContain('shop__who');
  expect((await challenge({ url: `ws://127.0.0.1:${port}` }, trust)).error.code).toBe(-32009);
});

test('nor does one whose port another program holds on [::1]', async ({ skip }) => {
  const { home, trust } = await rememberedPage();
  const other = createServer().listen(home.port, '::1');
  onTestFinished(() => other.close());
  await once(other, 'listening').catch(() => skip('This machine has no IPv6.'));
  await (await home.agent()).toolNames();
  expect((await challenge(home, trust)).error.code).toBe(-32009);
});

test('a wrong token, or an id that is a path, forgets nothing', async () => {
  const { home, trust } = await rememberedPage();
  await home.agent();
  const raw = await useRawApp(home.url);
  const forgotten = [
    { id: trust.id, forgetToken: 'guess' },
    { ...trust, id: `../apps/${trust.id}` },
    7,
  ];
  expect((await raw.request('tesseron/forget', { forgotten })).result).toBeNull();
  expect((await raw.request('tesseron/forget')).error.message).toContain('must be an array');
  expect(home.files()).toHaveLength(2);
});

test.each([
  [`${ORIGIN}/cart?token=secret#top`, `${ORIGIN}/cart`],
  ['https://elsewhere.example/cart', ORIGIN],
])('a page that was at %s is to be opened at %s', async (address, shown) => {
  const { home, trust } = await rememberedPage();
  const first = await home.agent();
  await first.toolNames();
  const { hello, proof } = await challenge(home, trust);
  await hello(proof, { address });
  await first.close();
  const next = await home.agent('claude', { absentMs: 50 });
  expect((await next.call('shop__who')).text).toContain(`Ask the user to open ${shown}, and`);
});
