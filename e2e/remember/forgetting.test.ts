import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { eventually, reaches, useHome, withAgents } from './home.js';

const isForgotten = ({ claimCode, remembered }) => claimCode && !remembered;

test('the CLI lists a remembered app, and forgets it for the very next call', async () => {
  const home = await useHome();
  await home.pairOnce();
  const agent = await home.agent();
  const shop = home.app();
  await home.connect(shop);
  expect((await home.cli('apps')).stdout).toMatch(
    /^APP +ORIGIN +AGENT +LAST USE\nshop +app:\/\/shop +claude +\d{4}-\d\d-\d\d \d\d:\d\d UTC\n$/,
  );
  expect((await home.cli('forget', 'shop')).stdout).toBe(
    'Forgot shop from app://shop for claude.\n',
  );
  expect((await agent.call('shop__who')).isError).toBe(true);
  expect(await agent.toolNames()).not.toContain('shop__who');
  await reaches(shop, isForgotten);
  await eventually(() => expect(home.files()).toEqual([]));
  expect(home.store.record.trusts).toEqual([]);
});

test.each([
  [['forget', 'nothing'], 'No app "nothing" is remembered. See tesseron-mcp apps.'],
  [['forget'], 'Name the app'],
])('%j says what is wrong', async (args, text) => {
  const home = await useHome();
  expect(await home.cli(...args)).toMatchObject({ code: 2, stderr: expect.stringContaining(text) });
});

test('an app that was offline hears that it is forgotten, and can be remembered again', async () => {
  const home = await useHome();
  await home.pairOnce();
  await home.cli('forget', 'shop@app://shop');
  const agent = await home.agent();
  const shop = home.open();
  await home.claim(agent, shop, (await reaches(shop, isForgotten)).claimCode);
  expect(home.store.record.trusts).toHaveLength(1);
});

test('disconnect() forgets on both sides, in every window', async () => {
  const home = await useHome();
  await home.pairOnce();
  const agents = [await home.agent(), await home.agent()];
  const shop = home.open();
  await reaches(shop, withAgents(2));
  await shop.disconnect();
  expect(home.store.record.trusts).toEqual([]);
  await eventually(() => expect(home.files()).toEqual([]));
  for (const agent of agents) {
    await eventually(async () => expect(await agent.toolNames()).not.toContain('shop__who'));
  }
});

test('a gateway that was offline hears of it when the app next connects', async () => {
  const home = await useHome();
  await home.pairOnce();
  const shop = home.open();
  await reaches(shop, ({ status }) => status === 'reconnecting');
  await shop.disconnect();
  expect(home.store.text).not.toContain('secret');

  const agent = await home.agent();
  expect((await home.connect(home.app())).claimCode).toMatch(/^\w{4}-\w\w$/);
  await eventually(async () => expect(await agent.toolNames()).not.toContain('shop__who'));
  await eventually(() => expect(home.store.record.forgotten).toEqual([]));
});

test.each([
  ['the same user', 'ann', 1],
  ['another user', 'bob', 0],
  ['nobody', null, 0],
])('a trust tied to a user, opened by %s', async (_who, user, kept) => {
  const home = await useHome();
  const before = home.app();
  before.setUser('ann');
  await home.pairOnce(before);
  await home.agent();
  const shop = home.app();
  const connecting = home.connect(shop);
  await reaches(shop, ({ remembered }) => remembered?.length);
  shop.setUser(user);
  expect(!(await connecting).claimCode).toBe(!!kept);
  await eventually(() => expect(home.files('.trust.json')).toHaveLength(kept));
});

test('a change of user forgets while the agent is connected, and shows a code', async () => {
  const home = await useHome();
  await home.pairOnce();
  const agent = await home.agent();
  const shop = home.app();
  shop.setUser('ann');
  await home.connect(shop);
  shop.setUser('bob');
  await reaches(shop, isForgotten);
  expect((await agent.call('shop__who')).isError).toBe(true);
  await eventually(() => expect(home.files('.trust.json')).toEqual([]));
});

test.each([
  [89, {}, true],
  [91, {}, false],
  [3, { rememberDays: 2 }, false],
])('unused for %i days with %j, it is kept: %s', async (days, options, isKept) => {
  const home = await useHome();
  await home.pairOnce();
  const [file] = home.files('.seen.json');
  const usedAt = Date.now() - days * 86_400_000;
  writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), usedAt }));
  const agent = await home.agent('claude', options);
  expect((await agent.toolNames()).includes('shop__who')).toBe(isKept);
  await reaches(home.open(), isKept ? withAgents(1) : isForgotten);
});
