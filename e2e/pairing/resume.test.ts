import { describe, expect, test } from 'vitest';
import { PORT_ROLES, useEmbeddedAgent } from './support/embedded-agent.js';
import {
  action,
  answer,
  answerPings,
  callThrough,
  helloRaw,
  named,
  pairRaw,
  resumeRaw,
  roundTrip,
  useRawApp,
} from './support/raw.js';

const tryResume = async (url, welcome, overrides?, options?) =>
  (await useRawApp(url, options)).resume(welcome, overrides);

describe.each(Object.entries(PORT_ROLES))('with a gateway that %s', (_role, useAgentInRole) => {
  test('a resume keeps the pairing, brings a new token and no code, and changes no list', async () => {
    const agent = await useAgentInRole({}, { name: 'editor' });
    const first = await pairRaw(agent);
    const tools = await agent.toolNames();
    const notifications = agent.notifications.length;
    await first.app.drop();
    expect(await agent.toolNames()).toEqual(tools);

    const { app, welcome } = await resumeRaw(agent.url, first.welcome);
    expect(welcome).toMatchObject({
      sessionId: first.welcome.sessionId,
      agent: { name: 'editor' },
    });
    expect(welcome).not.toHaveProperty('claimCode');
    expect(welcome.resumeToken).not.toBe(first.welcome.resumeToken);
    expect(Buffer.from(welcome.resumeToken, 'base64url').length * 8).toBeGreaterThanOrEqual(128);
    expect(await callThrough(agent, app)).toBe('done');
    expect(agent.notifications).toHaveLength(notifications);
  });

  test('the previous token is good until the app shows that it has the new one', async () => {
    const agent = await useAgentInRole();
    const first = await pairRaw(agent);
    await first.app.drop();
    const lost = await resumeRaw(agent.url, first.welcome);
    await lost.app.drop();
    const kept = await resumeRaw(agent.url, first.welcome);
    await callThrough(agent, kept.app);
    await kept.app.drop();

    expect((await tryResume(agent.url, first.welcome)).error.code).toBe(-32011);
    expect((await tryResume(agent.url, lost.welcome)).error.code).toBe(-32011);
    expect((await tryResume(agent.url, kept.welcome)).result).toBeDefined();
  });

  test('a call that never left the gateway does not spend the previous token', async () => {
    const agent = await useAgentInRole({ maxFrameBytes: 2048 });
    const first = await pairRaw(agent);
    await first.app.drop();
    const lost = await resumeRaw(agent.url, first.welcome);
    expect((await agent.call('raw__act', { text: 'x'.repeat(4096) })).isError).toBe(true);
    await lost.app.drop();
    expect((await tryResume(agent.url, first.welcome)).result).toBeDefined();
  });

  test('a duplicated tab is refused, gets its own code, and the original works on', async () => {
    const agent = await useAgentInRole();
    const { app: original, welcome } = await pairRaw(agent);
    answerPings(original);
    const call = agent.call('raw__act');
    const invoke = await original.next('actions/invoke');

    const duplicate = await useRawApp(agent.url);
    expect((await duplicate.resume(welcome)).error.code).toBe(-32011);
    expect((await duplicate.hello()).result.claimCode).not.toBe(welcome.claimCode);
    answer(original, invoke, 'mine');
    expect((await call).value).toBe('mine');
    await original.drop();
    expect((await tryResume(agent.url, welcome)).result).toBeDefined();
  });

  test('of several tabs that resume at once, exactly one gets the pairing', async () => {
    const agent = await useAgentInRole();
    const { app, welcome } = await pairRaw(agent);
    await app.drop();
    const tabs = await Promise.all([1, 2, 3, 4].map(() => useRawApp(agent.url)));
    tabs.forEach(answerPings);
    const replies = await Promise.all(tabs.map((tab) => tab.resume(welcome)));
    const winners = tabs.filter((_tab, index) => replies[index].result);
    expect(winners).toHaveLength(1);
    expect(await callThrough(agent, winners[0])).toBe('done');
  });

  test('a goodbye ends the pairing at once', async () => {
    const agent = await useAgentInRole();
    const { app } = await pairRaw(agent);
    const call = agent.call('raw__act');
    await app.next('actions/invoke');
    app.send({ method: 'tesseron/goodbye' });
    expect((await call).text).toMatch(/no longer paired.*may or may not/);
    expect(await agent.toolNames()).not.toContain('raw__act');
    await app.closed;
    expect((await agent.invoke('raw', 'act')).code).toBe(-32009);
  });
});

describe.each([
  ['a claimed', pairRaw],
  ['an unclaimed', ({ url }, ...rest) => helloRaw(url, ...rest)],
])('for %s app', (_state, begin) => {
  test('a wrong token, app or origin gets one and the same refusal, and spoils nothing', async () => {
    const agent = await useEmbeddedAgent();
    const page = { origin: 'http://localhost:5173' };
    const { app, welcome } = await begin(agent, {}, page);
    await app.drop();
    const refusals = await Promise.all([
      tryResume(agent.url, { ...welcome, resumeToken: 'wrong' }, {}, page),
      tryResume(agent.url, { ...welcome, resumeToken: undefined }, {}, page),
      tryResume(agent.url, { ...welcome, resumeToken: [welcome.resumeToken] }, {}, page),
      tryResume(agent.url, welcome, named('other'), page),
      tryResume(
        agent.url,
        welcome,
        { app: { id: 'raw', ...page } },
        { origin: 'http://localhost' },
      ),
    ]);
    expect(refusals[0].error.code).toBe(-32011);
    for (const { error } of refusals) expect(error).toEqual(refusals[0].error);
    expect((await tryResume(agent.url, welcome, {}, page)).result).toBeDefined();
  });

  test('a socket that has died without closing gives way to the one that resumes', async () => {
    const agent = await useEmbeddedAgent();
    const dead = await begin(agent);
    const { welcome } = await resumeRaw(agent.url, dead.welcome);
    expect(welcome.sessionId).toBe(dead.welcome.sessionId);
    await dead.app.closed;
  });
});

test('an unclaimed app keeps its code, and is claimed with what it offers now', async () => {
  const agent = await useEmbeddedAgent();
  const first = await helloRaw(agent.url);
  await first.app.drop();
  const { app, welcome } = await resumeRaw(agent.url, first.welcome, { actions: [] });
  expect(welcome.claimCode).toBe(first.welcome.claimCode);
  app.send({ method: 'actions/list_changed', params: { actions: [action('later')] } });
  await roundTrip(app);
  expect((await agent.claim(welcome.claimCode)).value.actions).toMatchObject([{ name: 'later' }]);
  await app.drop();
  expect((await resumeRaw(agent.url, welcome)).welcome).not.toHaveProperty('claimCode');
});

test('a claim made during a reload waits for the page', async () => {
  const agent = await useEmbeddedAgent();
  const first = await helloRaw(agent.url);
  await first.app.drop();
  const claim = agent.claim(first.welcome.claimCode);
  const { app } = await resumeRaw(agent.url, first.welcome);
  expect((await claim).value.app_id).toBe('raw');
  await app.next('tesseron/claimed');
  expect(app.frames[0].result).toBeDefined();
});

test('a duplicate of an unclaimed tab gets its own code, and the first code still works', async () => {
  const agent = await useEmbeddedAgent();
  const { app, welcome } = await helloRaw(agent.url);
  answerPings(app);
  expect((await tryResume(agent.url, welcome)).error.code).toBe(-32011);
  await agent.claim(welcome.claimCode);
  expect(await callThrough(agent, app)).toBe('done');
});

test('a goodbye spends an unclaimed code', async () => {
  const agent = await useEmbeddedAgent();
  const { app, welcome } = await helloRaw(agent.url);
  app.send({ method: 'tesseron/goodbye' });
  await app.closed;
  expect((await agent.claim(welcome.claimCode)).code).toBe(-32009);
});

test('after --resume-ms neither a pairing nor a code is left, nor is a stranger known', async () => {
  const agent = await useEmbeddedAgent({ absentMs: 20, resumeMs: 100 });
  const unclaimed = await helloRaw(agent.url);
  const claimed = await pairRaw(agent);
  await unclaimed.app.drop();
  await claimed.app.drop();
  await expect.poll(async () => (await agent.invoke('raw', 'act')).code).toBe(-32009);
  expect((await agent.claim(unclaimed.welcome.claimCode)).code).toBe(-32009);
  const stranger = { sessionId: '__proto__', resumeToken: '' };
  const replies = [claimed.welcome, unclaimed.welcome, stranger].map((welcome) =>
    tryResume(agent.url, welcome),
  );
  for (const { error } of await Promise.all(replies)) expect(error.code).toBe(-32011);
});
