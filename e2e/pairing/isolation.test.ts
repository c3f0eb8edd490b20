import { describe, expect, test } from 'vitest';
import { PORT_ROLES, useEmbeddedAgent } from './support/embedded-agent.js';
import { action, answer, helloRaw, named, pairRaw, roundTrip, sent } from './support/raw.js';

const RESOURCES = [{ name: 'cart', description: 'The cart', subscribable: true }];
const QUESTIONS = [
  ['sampling/request', { prompt: 'Hi' }],
  ['elicitation/request', { question: 'Go?', schema: { type: 'object', properties: {} } }],
  ['elicitation/url', { question: 'Go?', url: 'https://example.com', elicitationId: 'e' }],
];

/** Sends all that an app can about a call and a subscription, and expects its questions refused. */
async function interfere(app, { id, params: { invocationId } }, subscriptionId) {
  app.send({ method: 'actions/progress', params: { invocationId, percent: 99 } });
  app.send({ method: 'actions/cancel', params: { invocationId } });
  app.send({ method: 'resources/updated', params: { subscriptionId, value: 'forged' } });
  app.send({ id, result: { invocationId, output: 'forged' } });
  app.send({ id, error: { code: -32001, message: 'forged' } });
  for (const [method, params] of QUESTIONS) {
    expect((await app.request(method, { invocationId, ...params })).error.code).toBe(-32009);
  }
}

describe.each(Object.entries(PORT_ROLES))('with a gateway that %s', (_role, useAgentInRole) => {
  test.each([
    ['another claimed app', pairRaw],
    ['an unclaimed app', ({ url }, hello) => helloRaw(url, hello)],
  ])("%s cannot answer, cancel, report on or ask within an app's call", async (_who, begin) => {
    const asked = [];
    const agent = await useAgentInRole(
      {},
      { onSample: (each) => `${asked.push(each)}`, onElicit: (each) => asked.push(each) },
    );
    const { app } = await pairRaw(agent, { resources: RESOURCES });
    const other = await begin(agent, { resources: RESOURCES });
    const subscribing = agent.subscribe('tesseron://raw/cart');
    const subscription = await app.next('resources/subscribe');
    app.send({ id: subscription.id, result: null });
    await subscribing;
    const progress = [];
    const call = agent.call('raw__act', {}, { onprogress: (each) => progress.push(each) });
    const invoke = await app.next('actions/invoke');

    await interfere(other.app, invoke, subscription.params.subscriptionId);
    answer(app, invoke, 'real');
    expect((await call).text).toBe('real');
    expect([progress, asked, agent.heard('resources/updated')]).toEqual([[], [], []]);
    expect(sent(app, 'actions/cancel')).toEqual([]);
  });

  test('an app cannot ask anything once its call is over', async () => {
    const agent = await useAgentInRole({}, { onSample: () => 'sampled' });
    const { app } = await pairRaw(agent);
    const call = agent.call('raw__act');
    const invoke = await app.next('actions/invoke');
    answer(app, invoke, 'real');
    await interfere(app, invoke);
    expect((await call).text).toBe('real');
  });
});

/** What the agent can learn of the app `raw`, by every route. */
async function viewOf(agent) {
  const failure = (error) => error.message;
  return Promise.all([
    agent.toolNames(),
    agent.client.listResources(),
    agent.client.listPrompts(),
    agent.client.readResource({ uri: 'tesseron://raw/cart' }).catch(failure),
    agent.call('tesseron__list_actions'),
    agent.call('tesseron__list_actions', { app_id: 'raw' }),
    agent.call('raw__act'),
    agent.invoke('raw', 'act'),
    agent.read('raw', 'cart'),
  ]);
}

test('an app that is unclaimed, or claimed by another, is to an agent as no app at all', async () => {
  const agents = [await useEmbeddedAgent()];
  const { port, url } = agents[0];
  agents.push(await useEmbeddedAgent({ port }));
  const owner = await useEmbeddedAgent({ port });
  const empty = await Promise.all(agents.map(viewOf));
  const offer = { resources: RESOURCES, prompts: [action('plan')] };
  const { app, welcome } = await helloRaw(url, offer);

  const expectUnseen = async () => {
    app.send({ method: 'log', params: { level: 'error', message: 'Look at me' } });
    app.send({ method: 'actions/list_changed', params: { actions: [action('act'), action('b')] } });
    await roundTrip(app);
    expect(await Promise.all(agents.map(viewOf))).toEqual(empty);
    expect(agents.flatMap(({ notifications }) => notifications)).toEqual([]);
    expect([...sent(app, 'actions/invoke'), ...sent(app, 'resources/read')]).toEqual([]);
  };
  await expectUnseen();
  await owner.claim(welcome.claimCode);
  expect(owner.heard('message')).toEqual([]);
  await expectUnseen();
  expect(owner.heard('message')).toHaveLength(1);
});

test("a log that names another app's call goes out under the sender's name", async () => {
  const agent = await useEmbeddedAgent();
  const { app } = await pairRaw(agent);
  const other = await pairRaw(agent, named('other'));
  const call = agent.call('raw__act');
  const invoke = await app.next('actions/invoke');
  const { invocationId } = invoke.params;
  other.app.send({ method: 'log', params: { invocationId, level: 'info', message: 'Hi' } });
  await expect.poll(() => agent.heard('message')).toMatchObject([{ logger: 'other' }]);
  answer(app, invoke, null);
  await call;
});
