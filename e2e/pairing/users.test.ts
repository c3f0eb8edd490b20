import { expect, onTestFinished, test, vi } from 'vitest';
import { pair, useApp } from '../support/fixtures.js';
import { FlakyApp } from '../support/flaky-app.js';
import { PORT_ROLES, useEmbeddedAgent } from './support/embedded-agent.js';
import { pairRaw, sent, useRawApp } from './support/raw.js';

const isPaired = async (agent) =>
  !(await agent.invoke('shop', 'none')).text.includes('No app with that app_id');

function memoryStore() {
  const kept = [];
  return { load: () => kept[0], save: (value) => kept.unshift(value), clear: () => kept.splice(0) };
}

/** Pairs an app as `user` and drops its socket. Resolves to the store that the next page finds. */
async function pairAndLeave(agent, user) {
  const resume = memoryStore();
  const app = useApp();
  if (user !== undefined) app.setUser(user);
  await pair(agent, app, { resume });
  await app.connect('ws://127.0.0.1:0', { resume: false }).catch(() => {});
  return resume;
}

test('another user ends the pairing and its calls, and gets a new code', async () => {
  const agent = await useEmbeddedAgent();
  const app = useApp();
  app.action('switch').handler(() => app.setUser('bob'));
  await pair(agent, app, { reconnect: true });
  app.setUser('alice');
  app.setUser('alice');
  expect(await isPaired(agent)).toBe(true);

  expect((await agent.call('shop__switch')).text).toContain('no longer paired');
  await expect.poll(() => app.getState().claimCode).toBeDefined();
  expect(await isPaired(agent)).toBe(false);
});

test.each([
  ['alice', 'alice', true],
  ['alice', 'bob', false],
  ['alice', null, false],
  [null, null, true],
  [null, 'bob', false],
  [undefined, 'bob', true],
  [undefined, null, false],
])('a pairing of %s, on a page of %s, lasts: %s', async (before, after, lasts) => {
  const agent = await useEmbeddedAgent();
  const resume = await pairAndLeave(agent, before);
  const app = useApp();
  app.setUser(after);
  const { claimCode } = await app.connect(agent.url, { resume });
  expect([claimCode === undefined, resume.load().user]).toEqual([lasts, after]);
  await expect.poll(() => isPaired(agent)).toBe(lasts);
});

test.each([
  ['alice', true],
  ['bob', false],
])(
  'a page that connects first resumes nothing until it knows that it is %s’s',
  async (user, lasts) => {
    const agent = await useEmbeddedAgent();
    const resume = await pairAndLeave(agent, 'alice');
    const load = vi.spyOn(resume, 'load');
    const app = useApp();
    const connecting = app.connect(agent.url, { resume });
    await expect.poll(() => load).toHaveBeenCalled();
    expect(app.getState().status).toBe('connecting');
    app.setUser(user);
    expect((await connecting).claimCode === undefined).toBe(lasts);
  },
);

test('a disconnect between two sockets still reaches the gateway', async () => {
  const agent = await useEmbeddedAgent();
  const app = new FlakyApp().app({ id: 'shop', name: 'Shop' });
  onTestFinished(() => app.disconnect());
  await agent.claim((await app.start(agent.url)).claimCode);
  app.drop();
  await new Promise((resolve) => app.subscribe(({ error }) => error && resolve()));
  await app.disconnect();
  await expect.poll(() => isPaired(agent)).toBe(false);
});

test.each(Object.entries(PORT_ROLES))(
  'a gateway that %s gives no waiting call to an app that comes to end its pairing',
  async (_role, start) => {
    const agent = await start();
    const { app, welcome } = await pairRaw(agent);
    const ending = await useRawApp(agent.url);
    await app.drop();
    await ending.resume({ ...welcome, resumeToken: 'wrong' }, { ending: true });
    const call = agent.call('raw__act');
    await agent.toolNames();
    await ending.resume(welcome, { ending: true });
    expect((await call).text).toMatch(/no longer paired\. Nothing was changed/);
    expect(sent(ending, 'actions/invoke')).toEqual([]);
  },
);

test('an id that is no string is refused, so that a missing one cannot keep a pairing', () => {
  expect(() => useApp().setUser(undefined)).toThrow('as a string, or null');
});
