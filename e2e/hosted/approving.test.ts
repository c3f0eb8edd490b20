import { ServerTesseronClient, TesseronErrorCode } from '@tesseron/server';
import { expect, test, vi } from 'vitest';
import { deferred, useAgent, useApp } from '../support/fixtures.js';
import { browserStore, sharedSite } from './support/site.js';

const site = sharedSite();
const hostedOf = (app) => app.getState().hosted;

test.each(['legacy', 'modern'])('one approval lets a %s client call the tab', async (era) => {
  const app = await site.useTab({ remember: browserStore() });
  expect(hostedOf(app)).toEqual({ connectorUrl: `${site.publicUrl}/mcp`, agents: [] });
  const agent = await site.useAgent(await site.login().approveIn(app), 0, { era });

  const names = await agent.toolNames();
  expect(names).toContain('shop__who');
  expect(names).not.toContain('tesseron__claim_session');
  expect(agent.client.getInstructions()).not.toMatch(/claim/);
  expect((await agent.call('shop__who')).value).toBe('shop');
  expect((await agent.invoke('other', 'who')).text).toMatch(/open it in their browser/);
  expect(hostedOf(app).agents).toMatchObject([
    { name: 'Test agent', redirectHost: 'agent.example' },
  ]);
});

test('the tab shows a long code, and then asks, naming the client and its redirect host', async () => {
  const app = await site.useTab({ remember: browserStore() });
  const login = site.login();
  await login.authorize();
  const { code } = await app.inviteAgent();
  expect(code).toMatch(/^[A-Z2-9]{4}-[A-Z2-9]{4}$/);
  expect(app.getState().claimCode).toBe(code);

  await login.enter(` ${code.toLowerCase().replace('-', ' ')} `);
  await expect
    .poll(() => hostedOf(app).request)
    .toEqual({ name: 'Test agent', redirectHost: 'agent.example' });
  expect(hostedOf(app).invitation).toBeUndefined();
  app.answerAgent(false);

  const { searchParams } = await login.comeBack();
  expect(Object.fromEntries(searchParams)).toMatchObject({
    error: 'access_denied',
    state: 'the-state',
  });
  expect(hostedOf(app)).toMatchObject({ agents: [], request: undefined });
});

test('a code works once, and not after it is withdrawn or replaced', async () => {
  const app = await site.useTab({ remember: browserStore() });
  const tryCode = async ({ code }) => {
    const login = site.login();
    await login.authorize();
    return (await login.enter(code)).status;
  };
  const replaced = await app.inviteAgent();
  const withdrawal = new AbortController();
  const withdrawn = await app.inviteAgent({ signal: withdrawal.signal });
  withdrawal.abort();
  expect(hostedOf(app).invitation).toBeUndefined();
  expect(await tryCode(withdrawn)).toBe(400);
  const live = await app.inviteAgent();
  expect(await tryCode(replaced)).toBe(400);
  expect((await Promise.all([live, live, live].map(tryCode))).sort()).toEqual([303, 400, 400]);
});

test('a tab that closes while it asks sends the person back for a new code', async () => {
  const app = await site.useTab({ remember: browserStore() });
  const login = site.login();
  await login.authorize();
  await login.enter((await app.inviteAgent()).code);
  await expect.poll(() => hostedOf(app).request).toBeDefined();
  await app.disconnect({ keep: true });
  await expect(login.comeBack()).rejects.toThrow(/closed or reloaded. Get a new code/);

  const next = await site.useTab({ remember: browserStore() });
  expect((await login.askIn(next)).searchParams.get('code')).toBeTruthy();
});

test('a browser that cannot keep its key is told so, and gets no agent', async () => {
  const save = () => Promise.reject(new Error('The storage is full.'));
  const app = await site.useTab({ remember: { load: () => undefined, save } });
  await expect(site.login().approveIn(app)).rejects.toThrow('The storage is full.');
});

test('any tab of that browser is reached, and its tools are listed with none open', async () => {
  const remember = browserStore();
  const first = await site.useTab({ remember }, 0, 'first');
  const second = await site.useTab({ remember }, 0, 'second');
  const tokens = await site.login().approveIn(first);
  await expect.poll(() => hostedOf(second)?.agents).toHaveLength(1);
  await Promise.all([first, second].map((tab) => tab.disconnect({ keep: true })));

  const agent = await site.useAgent(tokens);
  expect(await agent.toolNames()).toContain('shop__who');
  const waiting = agent.call('shop__who');
  await site.useTab({ remember }, 0, 'third');
  expect((await waiting).value).toBe('third');
  await site.useTab({ remember }, 0, 'fourth');
  await expect.poll(async () => (await agent.call('shop_2__who')).value).toBe('fourth');
});

test("with the app's user token, any device of that user is reached", async () => {
  const laptop = await site.useTab(site.signedIn('ann'), 0, 'laptop');
  const tokens = await site.login().approveIn(laptop);
  await laptop.disconnect();
  const options = site.signedIn('ann');
  const phone = await site.useTab(options, 0, 'phone');

  expect(hostedOf(phone).agents).toHaveLength(1);
  expect((await (await site.useAgent(tokens)).call('shop__who')).value).toBe('phone');
  expect(options.remember.record).toBeUndefined();
});

test('a user token that expires is replaced on the same socket, and a sign-out closes it', async () => {
  let user = 'bo';
  const userToken = vi.fn(() => site.issuer.sign(user, { exp: Date.now() / 1000 + 1 }));
  const app = await site.useTab({ userToken, remember: browserStore() });
  const agent = await site.useAgent(await site.login().approveIn(app));
  const release = deferred();
  app.action('hold').handler(() => release.then(() => 'whole'));
  await expect.poll(() => agent.toolNames()).toContain('shop__hold');
  const held = agent.call('shop__hold');
  const asked = userToken.mock.calls.length;
  await expect.poll(() => userToken.mock.calls.length).toBeGreaterThan(asked + 1);
  release.resolve();
  expect((await held).value).toBe('whole');

  user = 'cy';
  await expect.poll(() => hostedOf(app)?.agents).toEqual([]);
  expect(app.getState().agent).toBeUndefined();
});

test("a tab whose token has become another user's leaves the first one's agents", async () => {
  let user = 'eve';
  const app = await site.useTab({
    userToken: () => site.issuer.sign(user),
    remember: browserStore(),
  });
  await site.useAgent(await site.login().approveIn(app));
  await expect.poll(() => app.getState().agent).toBeDefined();
  user = 'fay';
  app.reconnectNow();
  await expect
    .poll(() => app.getState())
    .toMatchObject({ status: 'open', agents: [], hosted: { agents: [] } });
});

test.each([
  ['an expired one', { exp: 1 }, /"exp"/],
  ["another issuer's", { iss: 'https://other.example' }, /"iss"/],
  ['one with no subject', { sub: undefined }, /"sub"/],
])('a tab with a user token that is %s is refused', async (_, claims, message) => {
  const options = { userToken: () => site.issuer.sign('di', claims), remember: browserStore() };
  await expect(site.useTab(options)).rejects.toMatchObject({
    code: TesseronErrorCode.Unauthorized,
    message: expect.stringMatching(message),
  });
});

test('a changed user, or a plain disconnect, ends what the browser had approved', async () => {
  for (const end of [(app) => app.setUser('next'), (app) => app.disconnect()]) {
    const remember = browserStore();
    const app = await site.useTab({ remember });
    app.setUser('first');
    const login = site.login();
    const tokens = await login.approveIn(app);
    await end(app);

    await expect.poll(async () => (await site.knock(tokens.access_token)).status).toBe(401);
    expect((await login.refresh(tokens)).status).toBe(400);
    await expect.poll(() => remember.record).toEqual({ version: 1, trusts: [], forgotten: [] });
  }
});

test("a browser's key is no good to another app, or with a wrong secret", async () => {
  const remember = browserStore();
  await site.login().approveIn(await site.useTab({ remember }));
  const other = useApp('other');
  await other.connect(site.node().appsUrl, { remember: { load: remember.load, save() {} } });
  expect(hostedOf(other).agents).toEqual([]);
  await other.disconnect({ keep: true });

  const [key] = remember.record.trusts;
  const record = { ...remember.record, trusts: [{ ...key, secret: 'guess' }] };
  const forger = await site.useTab({ remember: { load: () => record, save() {} } });
  expect(hostedOf(forger).agents).toEqual([]);
});

test('the methods say so when no hosted gateway is connected', async () => {
  const app = new ServerTesseronClient();
  await expect(app.inviteAgent()).rejects.toThrow(/No hosted gateway is connected/);
  await expect(app.revokeAgent('any')).rejects.toThrow(/Await connect\(\) first/);
});

test('a local gateway that is dialled at /apps still pairs by code', async () => {
  const agent = await useAgent();
  const app = useApp();
  app.action('who').handler(() => 'local');
  const { claimCode } = await app.connect(`${agent.url}/apps`);
  await agent.claim(claimCode);
  expect((await agent.call('shop__who')).value).toBe('local');
  await app.disconnect();
  await expect.poll(() => agent.toolNames()).not.toContain('shop__who');
});
