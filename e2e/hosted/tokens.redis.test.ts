import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { REDIRECT } from './support/login.js';
import { browserStore, sharedSite, useSite } from './support/site.js';

const GRACE_MS = 2000;
const HOUR_MS = 3_600_000;
const site = sharedSite({
  nodes: 2,
  args: [
    ...['--trust-proxy', '--refresh-grace-ms', `${GRACE_MS}`],
    ...['--max-wrong-codes', '4', '--max-address-registrations', '3'],
  ],
});

let lastAddress = 0;
/** Each is on a network of its own, and uses the other node than the last. */
function newLogin(address = `192.0.2.${++lastAddress}`) {
  return Object.assign(site.login(lastAddress % 2, { 'x-forwarded-for': address }), { address });
}
const useTab = () => site.useTab(site.signedIn());
const sameClientAt = (at, { clientId, verifier }) =>
  Object.assign(site.login(at), { clientId, verifier });
const statusOf = async (response) => (await response).status;
const errorOf = async (response) => (await (await response).json()).error;

describe('the consent page', () => {
  test('cannot be framed, or sent from another site or browser, and such a try spends no code', async () => {
    const app = await useTab();
    const [login, stranger] = [newLogin(), newLogin()];
    const cookies = (await login.authorize()).headers.getSetCookie();
    expect(cookies).not.toEqual([]);
    for (const cookie of cookies) expect(cookie).toMatch(/samesite=lax.*httponly/i);
    const { headers } = await login.request(login.path);
    expect(headers.get('content-security-policy')).toContain("frame-ancestors 'none'");

    const { code } = await app.inviteAgent();
    for (const forged of [
      { origin: 'https://other.example' },
      { origin: 'null' },
      { 'sec-fetch-site': 'same-site' },
    ]) {
      expect(await statusOf(login.post(login.path, { code }, forged))).toBe(403);
    }
    expect(await statusOf(stranger.post(login.path, { code }))).toBe(400);
    await stranger.authorize();
    expect(await statusOf(stranger.post(login.path, { code }))).toBe(400);
    expect(await statusOf(login.enter(code))).toBe(303);
  });

  test('goes on when it is loaded twice after the answer, and a forged host leads nowhere else', async () => {
    const app = await useTab();
    const login = site.login(1, { 'x-forwarded-host': 'other.example' });
    await login.authorize();
    app.subscribe(({ hosted }) => hosted?.request && app.answerAgent(true));
    await login.enter((await app.inviteAgent()).code);
    await login.request(`${login.path}/answer`);
    const first = await login.request(login.path);
    expect(new URL(first.headers.get('location')).origin).toBe(site.publicUrl);
    const back = await login.comeBack();
    expect(back.searchParams.get('iss')).toBe(site.publicUrl);
    expect(await statusOf(login.exchange(back))).toBe(200);
  });

  test("one address's wrong codes are counted over all nodes, and harm no other", async () => {
    const app = await useTab();
    const first = newLogin();
    const logins = [
      first,
      site.login((lastAddress + 1) % 2, { 'x-forwarded-for': `made up, ${first.address}` }),
    ];
    for (const login of logins) await login.authorize();
    const guesses = [...logins, ...logins, ...logins].map((login) => login.enter('AAAA-AAAA'));
    const statuses = await Promise.all(guesses.map(statusOf));
    expect(statuses.sort()).toEqual([400, 400, 400, 400, 429, 429]);

    const { code } = await app.inviteAgent();
    expect(await statusOf(first.enter(code))).toBe(429);
    const other = newLogin();
    await other.authorize();
    expect(await statusOf(other.enter(code))).toBe(303);
  });
});

describe('registrations', () => {
  test('are counted for each address over all nodes, however the path is spelt', async () => {
    const { address } = newLogin();
    const at = (node) => site.login(node, { 'x-forwarded-for': address });
    for (const node of [0, 1, 0]) expect(await statusOf(at(node).register())).toBe(201);
    expect(await statusOf(at(1).register())).toBe(429);
    const body = JSON.stringify({ redirect_uris: [REDIRECT] });
    const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body };
    for (const name of ['REGISTER', 'register/', 'register//', '%72egister']) {
      expect(await statusOf(at(1).request(`/oauth/${name}`, init)), name).toBeOneOf([404, 429]);
    }
    expect(await statusOf(newLogin().register())).toBe(201);
  });

  test('expire in a day, unless they lead to a token', async () => {
    const login = newLogin();
    await login.register();
    const key = `tesseron:oauth:Client:${createHash('sha256').update(login.clientId).digest('hex')}`;
    const hoursLeft = async () =>
      Math.round((await site.redis.ask((it) => it.pttl(key))) / HOUR_MS);
    expect(await hoursLeft()).toBe(24);
    await login.approveIn(await useTab());
    expect(await hoursLeft()).toBe(180 * 24);
  });
});

describe('an authorization code', () => {
  test('needs its verifier, its client and its redirect', async () => {
    const [login, other] = [newLogin(), newLogin()];
    const back = await login.askIn(await useTab());
    await other.register();
    for (const wrong of [{ verifier: other.verifier }, { clientId: other.clientId }]) {
      const thief = Object.assign(sameClientAt(0, login), wrong);
      expect(await errorOf(thief.exchange(back))).toBe('invalid_grant');
    }
    expect(await errorOf(login.exchange(new URL(`/other${back.search}`, back)))).toBe(
      'invalid_grant',
    );
    expect(await statusOf(login.exchange(back))).toBe(200);
  });

  test('ends its grant when it is used again', async () => {
    const login = newLogin();
    const back = await login.askIn(await useTab());
    const { access_token } = await (await login.exchange(back)).json();
    expect(await errorOf(login.exchange(back))).toBe('invalid_grant');
    expect(await statusOf(site.knock(access_token))).toBe(401);
  });

  test('works once when two nodes get it together', async () => {
    const login = newLogin();
    const back = await login.askIn(await useTab());
    const tries = [0, 1, 0, 1].map((at) => statusOf(sameClientAt(at, login).exchange(back)));
    expect((await Promise.all(tries)).sort()).toEqual([200, 400, 400, 400]);
  });
});

describe('tokens', () => {
  test('parallel refreshes get one successor on any node, and a late one ends the grant', async () => {
    const app = await useTab();
    const login = newLogin();
    const first = await login.approveIn(app);
    const [next, ...others] = await Promise.all(
      [0, 1, 0, 1].map(async (at) => (await sameClientAt(at, login).refresh(first)).json()),
    );
    expect(others).toEqual([next, next, next]);
    expect(next.refresh_token).not.toBe(first.refresh_token);
    expect(await statusOf(site.knock(next.access_token))).toBe(200);

    await expect.poll(() => errorOf(login.refresh(first)), { interval: 200 }).toBe('invalid_grant');
    expect(await errorOf(login.refresh(next))).toBe('invalid_grant');
    expect(await statusOf(site.knock(next.access_token, 1))).toBe(401);
    await expect.poll(() => app.getState().hosted.agents).toEqual([]);
  });

  test('each kind works in its own place alone', async () => {
    const login = newLogin();
    const { access_token, refresh_token } = await login.approveIn(
      await site.useTab(site.signedIn('eve')),
    );
    const userToken = await site.issuer.sign('eve', { aud: `${site.publicUrl}/mcp` });
    for (const token of [refresh_token, userToken, login.clientId]) {
      const { status, headers } = await site.knock(token);
      expect(status).toBe(401);
      expect(headers.get('www-authenticate')).toContain('error="invalid_token"');
    }
    expect(await statusOf(login.post(`/mcp?access_token=${access_token}`, { access_token }))).toBe(
      401,
    );
    expect(await errorOf(login.refresh({ refresh_token: access_token }))).toBe('invalid_grant');
    await expect(
      site.useTab({ userToken: async () => access_token, remember: browserStore() }),
    ).rejects.toThrow(/user token was refused/);
    expect(await statusOf(site.knock(access_token))).toBe(200);
  });

  test('a gateway with another URL takes no token from the same Redis, and ends its own on time', async () => {
    const { access_token } = await newLogin().approveIn(await useTab());
    const other = await useSite({
      args: ['--redis-url', site.redis.url, '--access-token-ms', '1000'],
    });
    const reasonFor = async (token) => (await other.knock(token)).text();
    expect(await reasonFor(access_token)).toMatch(/another audience/);

    const own = await other.login().approveIn(await other.useTab(other.signedIn()));
    await expect.poll(() => reasonFor(own.access_token), { interval: 200 }).toMatch(/expired/);
  });

  test('a refresh whose response never left can be sent again after the grace', async () => {
    const login = newLogin();
    const tokens = await login.approveIn(await useTab());
    const { refresh_token } = tokens;
    const body = new URLSearchParams({
      client_id: login.clientId,
      grant_type: 'refresh_token',
      refresh_token,
    });
    const hangUp = new AbortController();
    await site.redis.ask(async (redis) => {
      await redis.client('PAUSE', 2000, 'WRITE');
      const sent = login.request('/oauth/token', { method: 'POST', body, signal: hangUp.signal });
      await sleep(200);
      hangUp.abort();
      await expect(sent).rejects.toThrow(/abort/);
      await redis.client('UNPAUSE');
    });
    await sleep(GRACE_MS + 300);
    const { access_token } = await (await login.refresh(tokens)).json();
    expect(await statusOf(site.knock(access_token))).toBe(200);
  });
});

test.each([
  ["Redis's data", 2],
  ['the state folder', 1],
])('no token, code or secret is in %s, the log or the audit log', async (_, nodes) => {
  const folder = mkdtempSync(join(tmpdir(), 'tesseron-audit-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const args = ['--log-level', 'debug', '--audit-log', join(folder, 'audit.jsonl')];
  const own = await useSite({ nodes, args });
  const remember = browserStore();
  const app = await own.useTab({ remember });
  const userToken = await own.issuer.sign('fay');
  await own.useTab({ userToken: async () => userToken, remember: browserStore() });
  const login = own.login();
  const registered = await login.register({ token_endpoint_auth_method: 'client_secret_post' });
  const { client_secret } = await registered.json();
  await login.authorize();
  const { code: shown } = await app.inviteAgent();
  app.subscribe(({ hosted }) => hosted?.request && app.answerAgent(true));
  await login.enter(shown);
  const code = (await login.comeBack()).searchParams.get('code');
  const ask = async (fields) => (await login.token({ client_secret, ...fields })).json();
  const exchange = { grant_type: 'authorization_code', redirect_uri: REDIRECT, code };
  const first = await ask({ ...exchange, code_verifier: login.verifier });
  const next = await ask({ grant_type: 'refresh_token', refresh_token: first.refresh_token });
  expect((await (await own.useAgent(next)).call('shop__who')).value).toBe('shop');
  expect(await errorOf(login.refresh(next))).toBe('invalid_client');
  await Promise.all(own.nodes.map((node) => node.signal('SIGTERM') ?? node.process.exited));

  const files = [folder, own.redis?.folder ?? own.node().stateDir]
    .flatMap((each) => readdirSync(each, { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => name + readFileSync(join(parentPath, name), 'latin1'));
  const written = [...files, ...own.nodes.map(({ log, process }) => log + process.stderr)].join();
  expect(written).toMatch(/"approve".*redirectHost.*Listening/s);
  const secrets = [
    ...[shown, shown.replace('-', ''), code, client_secret, login.verifier, userToken],
    ...[first, next].flatMap((each) => [each.access_token, each.refresh_token]),
    remember.record.trusts[0].secret,
  ];
  expect(secrets).toEqual(secrets.map(() => expect.stringMatching(/.{8}/)));
  expect(secrets.filter((secret) => written.includes(secret))).toEqual([]);
});
