import { describe, expect, test } from 'vitest';
import { PORT_ROLES, useEmbeddedAgent } from './support/embedded-agent.js';
import {
  action,
  answer,
  callThrough,
  pairRaw,
  READ_ONLY,
  resumeRaw,
  roundTrip,
  sent,
} from './support/raw.js';

const OFFER = {
  actions: [action('act'), action('look', READ_ONLY)],
  resources: [{ name: 'cart', description: 'The cart', subscribable: true }],
};

/** Drops the app with a call in flight, whose failure shows that the agent's gateway knows. */
async function dropKnowingly(agent, app) {
  const call = agent.call('raw__act');
  await app.next('actions/invoke');
  await app.drop();
  return call;
}

describe.each(Object.entries(PORT_ROLES))('with a gateway that %s', (_role, useAgentInRole) => {
  test('a cut-off call that can change state fails at once, and is never sent again', async () => {
    const agent = await useAgentInRole({ absentMs: 600_000 });
    const first = await pairRaw(agent, OFFER);
    const failure = await dropKnowingly(agent, first.app);
    expect(failure.code).toBe(-32010);
    expect(failure.text).toContain('may or may not have taken effect');
    const { app } = await resumeRaw(agent.url, first.welcome, OFFER);
    await roundTrip(app);
    expect(sent(app, 'actions/invoke')).toEqual([]);
  });

  test('a cut-off read-only call and a read are tried again', async () => {
    const agent = await useAgentInRole();
    const first = await pairRaw(agent, OFFER);
    const call = agent.call('raw__look', { page: 2 });
    const read = agent.read('raw', 'cart');
    await Promise.all([first.app.next('actions/invoke'), first.app.next('resources/read')]);
    await first.app.drop();

    const { app } = await resumeRaw(agent.url, first.welcome, OFFER);
    const invoke = await app.next('actions/invoke');
    expect(invoke.params.input).toEqual({ page: 2 });
    answer(app, invoke, 'seen');
    app.send({ id: (await app.next('resources/read')).id, result: { value: 'tea' } });
    expect([(await call).text, (await read).text]).toEqual(['seen', 'tea']);
  });

  test('calls made while the app is away arrive after the welcome, in order, unless cancelled', async () => {
    const agent = await useAgentInRole();
    const first = await pairRaw(agent, OFFER);
    await dropKnowingly(agent, first.app);
    const controller = new AbortController();
    const calls = [1, 2].map((turn) => agent.call('raw__act', { turn }));
    agent.call('raw__act', { turn: 3 }, { signal: controller.signal }).catch(() => {});
    await agent.toolNames();
    controller.abort();

    const { app } = await resumeRaw(agent.url, first.welcome, OFFER);
    for (const turn of [1, 2]) {
      const invoke = await app.next('actions/invoke');
      answer(app, invoke, invoke.params.input.turn);
      expect((await calls[turn - 1]).value).toBe(turn);
    }
    expect(app.frames.map(({ method }) => method)).toEqual([
      undefined,
      'actions/invoke',
      'actions/invoke',
    ]);
  });

  test('a subscription follows the app, and says that the value may have changed', async () => {
    const agent = await useAgentInRole();
    const first = await pairRaw(agent, OFFER);
    const subscribing = agent.subscribe('tesseron://raw/cart');
    first.app.send({ id: (await first.app.next('resources/subscribe')).id, result: null });
    await subscribing;
    await first.app.drop();

    const { app } = await resumeRaw(agent.url, first.welcome, { resources: [] });
    app.send({ method: 'resources/list_changed', params: OFFER });
    const { id, params } = await app.next('resources/subscribe');
    app.send({ id, result: null });
    await expect.poll(() => agent.heard('resources/updated')).toHaveLength(1);
    app.send({ method: 'resources/updated', params: { ...params, value: 'tea' } });
    await expect.poll(() => agent.heard('resources/updated')).toHaveLength(2);
    expect(sent(app, 'resources/subscribe')).toHaveLength(1);
  });
});

test('a call waits from the moment that the app starts to close its socket', async () => {
  const agent = await useEmbeddedAgent();
  const first = await pairRaw(agent);
  // As a page that is torn down before the closing handshake is over.
  const stream = first.app.socket._socket;
  stream.removeAllListeners('data').removeAllListeners('end');
  stream.allowHalfOpen = true;
  first.app.socket.close();
  await new Promise((resolve) => stream.once('data', resolve));

  const call = agent.call('raw__act');
  const { app } = await resumeRaw(agent.url, first.welcome);
  await roundTrip(app);
  expect(sent(app, 'actions/invoke')).toHaveLength(1);
  answer(app, await app.next('actions/invoke'), 'done');
  expect((await call).text).toBe('done');
});

test('an action that a reloaded page registers late stays listed, and its call waits', async () => {
  const agent = await useEmbeddedAgent();
  const first = await pairRaw(agent, OFFER);
  const tools = await agent.toolNames();
  const changes = agent.heard('tools/list_changed').length;
  await first.app.drop();
  const { app } = await resumeRaw(agent.url, first.welcome, { actions: [] });
  const call = agent.call('raw__act');
  expect(await agent.toolNames()).toEqual(tools);
  await roundTrip(app);
  expect(sent(app, 'actions/invoke')).toEqual([]);

  app.send({ method: 'actions/list_changed', params: OFFER });
  answer(app, await app.next('actions/invoke'), 'done');
  expect((await call).text).toBe('done');
  expect(agent.heard('tools/list_changed')).toHaveLength(changes);
});

test('an action that does not come back is withdrawn after the wait', async () => {
  const agent = await useEmbeddedAgent({ absentMs: 300 });
  const first = await pairRaw(agent, OFFER);
  await first.app.drop();
  const { app } = await resumeRaw(agent.url, first.welcome);
  expect((await agent.call('raw__look')).code).toBe(-32003);
  await expect.poll(() => agent.toolNames()).not.toContain('raw__look');
  expect(await callThrough(agent, app)).toBe('done');
});

test('a read-only call is not repeated if the reloaded app no longer says read-only', async () => {
  const agent = await useEmbeddedAgent();
  const first = await pairRaw(agent, OFFER);
  const call = agent.call('raw__look');
  await first.app.next('actions/invoke');
  await first.app.drop();
  const { app } = await resumeRaw(agent.url, first.welcome, { actions: [action('look')] });
  expect((await call).text).toContain('may or may not');
  await roundTrip(app);
  expect(sent(app, 'actions/invoke')).toEqual([]);
});

test('a read-only call that reloads the page each time is given up', async () => {
  const agent = await useEmbeddedAgent();
  let { app, welcome } = await pairRaw(agent, OFFER);
  const call = agent.call('raw__look');
  while ((await Promise.race([call, app.next('actions/invoke')])).method) {
    await app.drop();
    ({ app, welcome } = await resumeRaw(agent.url, welcome, OFFER));
  }
  expect((await call).code).toBe(-32010);
});

test('after the wait the tools are withdrawn, errors say what to do, and a resume undoes it', async () => {
  const agent = await useEmbeddedAgent({ absentMs: 100 });
  const first = await pairRaw(agent, OFFER);
  const changes = agent.heard('tools/list_changed').length;
  await first.app.drop();
  const waited = await agent.call('raw__act');
  await expect.poll(() => agent.toolNames()).not.toContain('raw__act');
  expect(agent.heard('tools/list_changed')).toHaveLength(changes + 1);
  expect((await agent.client.listResources()).resources).toEqual([]);
  const later = [agent.call('raw__act'), agent.invoke('raw', 'act'), agent.read('raw', 'cart')];
  for (const { code, text } of [waited, ...(await Promise.all(later))]) {
    expect(code).toBe(-32010);
    expect(text).toMatch(/not delivered.*open or reload/);
  }

  const { app } = await resumeRaw(agent.url, first.welcome, OFFER);
  expect(await agent.toolNames()).toContain('raw__act');
  expect(agent.heard('tools/list_changed')).toHaveLength(changes + 2);
  expect(await callThrough(agent, app)).toBe('done');
  expect(sent(app, 'actions/invoke')).toHaveLength(1);
});
