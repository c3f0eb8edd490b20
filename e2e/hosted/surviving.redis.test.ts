import { expect, test, vi } from 'vitest';
import { deferred } from '../support/fixtures.js';
import { useBalancer } from './support/balancer.js';
import { useSite } from './support/site.js';

const MAY_HAVE_RUN = /may or may not have taken effect/;
const ERAS = ['legacy', 'modern'];

/** A tab with the action `hold`, which counts its runs and waits to be released. */
async function holdingTab(site, at, user = site.signedIn()) {
  const app = await site.useTab(user, at);
  const started = deferred();
  const release = deferred();
  const runs = vi.fn(async () => {
    started.resolve();
    await release;
    return 'done';
  });
  app.action('hold').handler(runs);
  const tokens = await site.login().approveIn(app);
  return { app, user, tokens, started, release, runs };
}

/** The first request makes that node the grant's owner. */
const ownOn = async (site, tokens, at) => (await site.knock(tokens.access_token, at)).text();
const isReady = async ({ url }) => (await fetch(`${url}/readyz`)).ok;
const who = async (agent) => (await agent.call('shop__who').catch((error) => error)).value;

test.each(ERAS)("a %s call whose grant's node is killed says that it may have run", async (era) => {
  const site = await useSite({ nodes: 2 });
  const { tokens, started, runs } = await holdingTab(site, 0);
  await ownOn(site, tokens, 1);
  const agent = await site.useAgent(tokens, 0, { era });
  const held = agent.call('shop__hold');
  await started;
  await site.node(1).kill();

  // With the same client, and in the same session.
  expect(await who(agent)).toBe('shop');
  expect(await held).toMatchObject({ isError: true, text: expect.stringMatching(MAY_HAVE_RUN) });
  expect(runs).toHaveBeenCalledOnce();
});

test("a call goes on when only its tab's node is killed", async () => {
  const site = await useSite({ nodes: 2 });
  const balancer = await useBalancer([site.node(1), site.node(0)]);
  const { app, tokens, started, release, runs } = await holdingTab(site, balancer);
  const agent = await site.useAgent(tokens, 0);
  const held = agent.call('shop__hold');
  await started;
  const before = app.getWelcome();
  await site.node(1).kill();
  await expect.poll(() => app.getState().agent && app.getWelcome() !== before).toBe(true);
  expect(await who(agent)).toBe('shop');
  release.resolve();

  expect((await held).text).toBe('done');
  expect(runs).toHaveBeenCalledOnce();
});

test('a client whose own node is killed learns that its call may have run, and it is not run again', async () => {
  const site = await useSite({ nodes: 2 });
  const { url } = await useBalancer([site.node(1), site.node(0)]);
  const [older, newer] = [await holdingTab(site, 0), await holdingTab(site, 0)];
  const legacy = await site.useAgent(older.tokens, url, { era: 'legacy' });
  const modern = await site.useAgent(newer.tokens, url, { era: 'modern' });
  const resumed = legacy.call('shop__hold');
  // The first resend may take another kept connection to the same node.
  const send = (tries) =>
    modern.call('shop__hold').catch((error) => (tries ? send(tries - 1) : error));
  const resent = send(10);
  await Promise.all([older.started, newer.started]);
  await site.node(1).kill();

  expect((await resumed).text).toMatch(MAY_HAVE_RUN);
  expect((await resent).text).toMatch(MAY_HAVE_RUN);
  for (const { runs } of [older, newer]) expect(runs).toHaveBeenCalledOnce();
  // Once it has been told, the model may repeat it.
  newer.release.resolve();
  expect((await modern.call('shop__hold')).text).toBe('done');
});

test('each of several equal calls that a frozen node holds stops one that is sent again', async () => {
  const site = await useSite({ nodes: 2, args: ['--lease-ms', '3000'] });
  const { tokens, runs, release } = await holdingTab(site, 0);
  await ownOn(site, tokens, 0);
  const [living, frozen] = await Promise.all(
    [0, 1].map((at) => site.useAgent(tokens, at, { era: 'modern' })),
  );
  // The third is a twin on another node, and runs.
  const held = [frozen, frozen, living].map((agent) => agent.call('shop__hold').catch(() => {}));
  await expect.poll(() => runs.mock.calls.length).toBe(3);
  site.node(1).signal('SIGSTOP');

  for (const { text } of await Promise.all([1, 2].map(() => living.call('shop__hold')))) {
    expect(text).toMatch(MAY_HAVE_RUN);
  }
  expect(runs).toHaveBeenCalledTimes(3);
  release.resolve();
  expect((await held[2]).text).toBe('done');
});

test('a frozen node loses its grants, and delivers nothing when it wakes', async () => {
  const site = await useSite({ nodes: 2, args: ['--lease-ms', '3000'] });
  const { tokens, runs, release } = await holdingTab(site, 0);
  release.resolve();
  await ownOn(site, tokens, 1);
  const agent = await site.useAgent(tokens, 0);
  site.node(1).signal('SIGSTOP');

  expect((await agent.call('shop__hold')).text).toMatch(MAY_HAVE_RUN);
  expect(await who(agent)).toBe('shop');
  site.node(1).signal('SIGCONT');
  await expect.poll(() => site.node(1).log.match(/Serving as node/g).length).toBeGreaterThan(1);
  expect(await who(await site.useAgent(tokens, 1))).toBe('shop');
  expect(runs).not.toHaveBeenCalled();
});

test('SIGTERM lets a call finish, says that it is not ready, and exits with 0', async () => {
  const site = await useSite({ nodes: 2 });
  const balancer = await useBalancer([site.node(1), site.node(0)]);
  const { tokens, started, release } = await holdingTab(site, balancer);
  const agent = await site.useAgent(tokens, balancer.url);
  const held = agent.call('shop__hold');
  await started;
  site.node(1).signal('SIGTERM');
  await expect.poll(() => isReady(site.node(1))).toBe(false);
  release.resolve();

  expect((await held).text).toBe('done');
  expect(await site.node(1).process.exited).toBe(0);
  expect(await who(agent)).toBe('shop');
});

test('a call that outlasts the drain is told that it may have run', async () => {
  const site = await useSite({ args: ['--drain-ms', '100'] });
  const { tokens, started } = await holdingTab(site, 0);
  const held = (await site.useAgent(tokens)).call('shop__hold');
  await started;
  await site.node().kill('SIGTERM');
  expect((await held).text).toMatch(MAY_HAVE_RUN);
});

test("a rolling restart keeps each tab's name, and a session's subscriptions", async () => {
  const site = await useSite({ nodes: 2 });
  const balancer = await useBalancer(site.nodes);
  const user = site.signedIn();
  const first = await site.useTab(user, balancer, 'first');
  let emit = () => {};
  first
    .resource('cart')
    .read(() => 0)
    .subscribe((push) => {
      emit = push;
      return () => {};
    });
  const agent = await site.useAgent(await site.login().approveIn(first), balancer.url);
  await agent.subscribe('tesseron://shop/cart');
  for (const name of ['second', 'third']) {
    const tab = await site.useTab(user, balancer, name);
    await expect.poll(() => tab.getState().agent).toBeDefined();
  }
  const names = () =>
    Promise.all(
      ['shop', 'shop_2', 'shop_3'].map(async (id) => (await agent.invoke(id, 'who')).text),
    );

  for (const node of site.nodes) {
    await node.kill('SIGTERM');
    await node.run();
    await expect.poll(names).toEqual(['first', 'second', 'third']);
  }
  let value = 0;
  await expect
    .poll(() => emit(++value) ?? agent.heard('resources/updated').length)
    .toBeGreaterThan(0);
});

test('idle tabs of a killed node do not all come back at once', async () => {
  const site = await useSite({ nodes: 2 });
  const balancer = await useBalancer(site.nodes);
  const tabs = await Promise.all(
    Array.from({ length: 20 }, () => site.useTab(site.signedIn(), balancer)),
  );
  const returns = tabs.map(
    (tab) =>
      new Promise((resolve) =>
        tab.subscribe(({ status }) => status === 'open' && resolve(Date.now())),
      ),
  );
  await site.node(0).kill();
  const times = await Promise.all(returns);
  expect(Math.max(...times) - Math.min(...times)).toBeGreaterThan(1000);
});

test('an outage of Redis refuses nothing for good, and its restart loses no grant', async () => {
  const site = await useSite({ nodes: 2 });
  const { app, user, tokens, started, runs } = await holdingTab(site, 1, {
    remember: site.signedIn().remember,
  });
  const agent = await site.useAgent(tokens, 0);
  const held = agent.call('shop__hold');
  await started;
  await site.redis.kill();

  expect((await held).text).toMatch(MAY_HAVE_RUN);
  await expect.poll(() => isReady(site.node(1))).toBe(false);
  expect((await fetch(`${site.node(1).url}/healthz`)).status).toBe(200);
  const refused = await site.knock(tokens.access_token, 1);
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '1']);
  await expect(site.useTab(user, 1)).rejects.toThrow();
  expect(app.getState().status).toBe('open');

  await site.redis.run();
  await expect.poll(() => who(agent)).toBe('shop');
  expect(runs).toHaveBeenCalledOnce();
  expect((await site.useTab(user, 0)).getState().hosted.agents).toHaveLength(1);
});

test('a frozen Redis hangs no call', async () => {
  const site = await useSite({ nodes: 2, args: ['--lease-ms', '3000'] });
  const { tokens, started } = await holdingTab(site, 1);
  const agent = await site.useAgent(tokens, 0);
  const held = agent.call('shop__hold');
  await started;
  site.redis.child.kill('SIGSTOP');

  expect((await site.knock(tokens.access_token)).status).toBe(503);
  expect((await held).text).toMatch(MAY_HAVE_RUN);
  site.redis.child.kill('SIGCONT');
  await expect.poll(() => who(agent)).toBe('shop');
});

test('frames far past the window cross between nodes whole, beside small ones', async () => {
  const site = await useSite({ nodes: 2 });
  const app = await site.useTab(site.signedIn(), 1);
  app.action('measure').handler(({ text }) => [text.length, text.isWellFormed(), text.slice(-2)]);
  const tokens = await site.login().approveIn(app);
  await ownOn(site, tokens, 0);
  const agent = await site.useAgent(tokens, 1, { era: 'modern' });
  const text = `"${'é😀'.repeat(1_000_000)}`;
  const calls = [1, 2, 3].map(() => agent.call('shop__measure', { text }));

  expect(await who(agent)).toBe('shop');
  for (const { value } of await Promise.all(calls))
    expect(value).toEqual([text.length, true, '😀']);
});
