import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { BUILT_IN_TOOLS } from '../../packages/mcp/src/mcp/tools/built-in/definitions.js';
import { deferred, never, useAgent } from '../support/fixtures.js';
import { eventually, memoryStore, reaches, useHome, withAgents } from './home.js';

describe.each(['legacy', 'modern'])('the next morning, on %s', (era) => {
  test('the first lists have the app, and the first call waits for it', async () => {
    const home = await useHome();
    const before = home.app();
    before.resource('cart').read(() => []);
    before.prompt('plan').handler(() => 'Plan.');
    await home.pairOnce(before);

    const agent = await home.agent('claude', { era });
    expect(await agent.toolNames()).toContain('shop__who');
    expect((await agent.client.listResources()).resources).toHaveLength(1);
    expect((await agent.client.listPrompts()).prompts).toHaveLength(1);
    const call = agent.call('shop__who');
    const welcome = await home.connect(home.app('second'));
    expect(welcome).toMatchObject({ agent: { id: 'claude' } });
    expect(welcome.claimCode).toBeUndefined();
    expect((await call).value).toBe('second');
  });
});

test('an app that is deep in its back-off notices the real CLI, also after a kill', async () => {
  const home = await useHome();
  vi.stubEnv('TESSERON_STATE_DIR', home.stateDir);
  onTestFinished(() => vi.unstubAllEnvs());
  const start = () => useAgent({ port: home.port, args: ['--state-dir', home.stateDir] });
  const first = await start();
  const before = home.app();
  await home.claim(first, before, (await home.connect(before, true)).claimCode);
  await before.disconnect({ keep: true });
  await first.gateway.stop('SIGKILL');

  const shop = home.open('second', true);
  await reaches(shop, ({ status }) => status === 'reconnecting');
  while (shop.getState().reconnectsAt - Date.now() < 15_000) {
    const state = shop.getState();
    shop.reconnectNow();
    await reaches(shop, (now) => now !== state);
  }
  expect((await (await start()).call('shop__who')).value).toBe('second');
});

test('a stale manifest is corrected when the app arrives, and stored', async () => {
  const home = await useHome();
  await home.pairOnce();
  const agent = await home.agent('claude', { absentMs: 200 });
  const shop = home.app();
  shop.removeAction('who');
  shop.action('where').handler(() => 'here');
  await home.connect(shop);
  const own = async (client) => (await client.toolNames()).filter((name) => /^shop/.test(name));
  await eventually(async () => expect(await own(agent)).toEqual(['shop__where']));
  await shop.disconnect({ keep: true });
  await agent.close();
  expect(await own(await home.agent())).toEqual(['shop__where']);
});

test('a closed app stays listed, and its error says what to do', async () => {
  const home = await useHome();
  await home.pairOnce();
  const agent = await home.agent('claude', { absentMs: 500 });
  const shop = home.app();
  await home.connect(shop);
  await shop.disconnect({ keep: true });
  await eventually(async () =>
    expect((await agent.call('shop__who')).text).toMatch(/not connected.*start it.*needs no code/),
  );
  expect(await agent.toolNames()).toContain('shop__who');
  await home.connect(home.app('again'));
  expect((await agent.call('shop__who')).value).toBe('again');
});

test('past --max-tools, the app in use is listed, and then the latest', async () => {
  const home = await useHome();
  for (const id of ['old', 'recent']) await home.pairOnce(home.app(id, { id }), memoryStore());
  const agent = await home.agent('claude', { maxTools: BUILT_IN_TOOLS.length + 2 });
  await agent.claim((await home.connect(home.app())).claimCode);
  const listed = (await agent.toolNames()).slice(BUILT_IN_TOOLS.length);
  expect(listed).toEqual(['shop__who', 'recent__who']);
});

test('several windows use the app, and one that leaves cuts off no call', async () => {
  const home = await useHome();
  await home.pairOnce();
  const [one, two, three] = [await home.agent(), await home.agent(), await home.agent()];
  const shop = home.app();
  const [started, finish] = [deferred(), deferred()];
  shop.action('slow').handler(() => started.resolve() ?? finish);
  await home.connect(shop);
  await reaches(shop, withAgents(3));

  const slow = three.call('shop__slow');
  await started;
  expect((await two.call('shop__who')).value).toBe('first');
  await two.close();
  await reaches(shop, withAgents(2));
  finish.resolve('done');
  expect((await slow).value).toBe('done');

  await one.close();
  await eventually(async () => expect((await three.call('shop__who')).value).toBe('first'));
});

test.each(['SIGTERM', 'SIGKILL'])(
  'a call goes on when the window that holds the port gets %s, and that window’s own is aborted',
  async (signal) => {
    const home = await useHome();
    const holder = await useAgent({
      name: 'claude',
      port: home.port,
      args: ['--state-dir', home.stateDir],
    });
    const other = await home.agent();
    const shop = home.app();
    const [contexts, finish] = [{}, deferred()];
    const slow = vi.fn(async ({ by }, ctx) => {
      contexts[by] = ctx;
      await finish;
      ctx.progress({ message: 'Nearly' });
      return 'done';
    });
    shop.action('slow').handler(slow);
    await home.claim(other, shop, (await home.connect(shop)).claimCode);
    await reaches(shop, withAgents(2));
    const onprogress = vi.fn();
    const call = other.call('shop__slow', { by: 'other' }, { onprogress });
    holder.call('shop__slow', { by: 'holder' }).catch(() => {});
    await eventually(() => expect(slow).toHaveBeenCalledTimes(2));

    await holder.gateway.stop(signal);
    await eventually(() => expect(contexts.holder.signal.aborted).toBe(true));
    await eventually(async () => expect((await other.call('shop__who')).value).toBe('first'));
    finish.resolve();
    expect((await call).text).toBe('done');
    expect(onprogress).toHaveBeenCalledWith(expect.objectContaining({ message: 'Nearly' }));
    expect(slow).toHaveBeenCalledTimes(2);
  },
);

test('a call that the next instance does not know is not run again', async () => {
  const home = await useHome();
  await home.pairOnce();
  const [holder, other] = [await home.agent(), await home.agent()];
  const [before, after] = [home.app(), home.app()];
  const slow = vi.fn(never);
  for (const shop of [before, after]) shop.action('slow').handler(slow);
  await home.connect(before);
  await reaches(before, withAgents(2));
  const call = other.call('shop__slow');
  await eventually(() => expect(slow).toHaveBeenCalledOnce());
  before.subscribe(({ agents }) => agents?.length === 0 && before.disconnect({ keep: true }));
  await holder.close();
  home.connect(after).catch(() => {});
  expect((await call).text).toContain('may or may not');
  expect(slow).toHaveBeenCalledOnce();
});

test('each instance stays reachable under its own name', async () => {
  const home = await useHome();
  await home.pairOnce();
  const agent = await home.agent();
  const [left, right] = [home.app('left'), home.app('right')];
  await home.connect(left);
  await home.connect(right);
  await Promise.all([left, right].map((shop) => shop.disconnect({ keep: true })));
  await home.connect(right);
  await home.connect(left);
  expect((await agent.call('shop__who')).value).toBe('left');
  expect((await agent.call('shop_2__who')).value).toBe('right');
});

test('another program needs the spare code, and then both are remembered', async () => {
  const home = await useHome();
  await home.pairOnce();
  const [claude, codex] = [await home.agent(), await home.agent('codex')];
  const shop = home.open();
  const { spareCode } = await reaches(shop, withAgents(1));
  expect(await codex.toolNames()).not.toContain('shop__who');

  const wrong = `${spareCode.slice(0, -1)}${spareCode.endsWith('A') ? 'B' : 'A'}`;
  expect((await codex.claim(wrong)).text).toContain('No app is waiting with that code');
  await home.claim(codex, shop, spareCode.toLowerCase(), 2);
  expect((await codex.claim(spareCode)).isError).toBe(true);
  expect((await claude.call('shop__who')).value).toBe('first');

  const again = await claude.claim((await reaches(shop, (state) => state.spareCode)).spareCode);
  expect(again.value.app_id).toBe('shop');
  await Promise.all([claude.close(), codex.close()]);
  for (const name of ['claude', 'codex']) {
    expect((await (await home.agent(name)).call('shop__who')).value).toBe('first');
  }
});

test('another OS user needs a code, though the program is the same', async () => {
  const [home, other] = [await useHome(), await useHome()];
  await home.pairOnce();
  const stranger = await home.agent('claude', { stateDir: other.stateDir });
  const shop = home.app();
  const { claimCode } = await home.connect(shop);
  expect(await stranger.toolNames()).not.toContain('shop__who');
  await stranger.claim(claimCode);
  await eventually(() => expect(home.store.record.trusts).toHaveLength(2));
  await stranger.close();
  expect((await (await home.agent()).call('shop__who')).value).toBe('first');
});

test('over HTTP the token is part of who is remembered', async () => {
  const home = await useHome();
  const args = ['--state-dir', home.stateDir];
  const start = (transport) => useAgent({ transport, port: home.port, args });
  const first = await start('http');
  const shop = home.app();
  await home.claim(first, shop, (await home.connect(shop)).claimCode);
  await first.close();
  expect(await (await start('stdio')).toolNames()).not.toContain('shop__who');
  expect((await (await start('http')).call('shop__who')).value).toBe('first');
});

test.each([true, false])('a store may be asynchronous: %s', async (isAsync) => {
  const home = await useHome();
  const store = memoryStore({ isAsync });
  await home.pairOnce(home.app(), store);
  await home.agent();
  expect((await home.connect(home.app(), store)).agent.id).toBe('claude');
});

test('--auto-claim waits for its app, in the first list and in the first call', async () => {
  const home = await useHome();
  const agent = await home.agent('claude', { autoClaim: ['shop'] });
  const replies = [agent.toolNames(), agent.call('shop__who'), agent.invoke('shop', 'who')];
  await agent.client.listPrompts();
  await home.connect(home.app());
  const [tools, own, generic] = await Promise.all(replies);
  expect(tools).toContain('shop__who');
  expect([own.value, generic.value]).toEqual(['first', 'first']);
  expect((await home.cli('apps')).stdout).toBe('No app is remembered.\n');
});
