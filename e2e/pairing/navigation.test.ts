import { createTestAgent } from '@tesseron/core/testing';
import { expect, test, vi } from 'vitest';
import { deferred, pair, useApp } from '../support/fixtures.js';
import { PORT_ROLES, useEmbeddedAgent } from './support/embedded-agent.js';
import { action, answer, pairRaw, READ_ONLY, resumeRaw, sent } from './support/raw.js';

/** An app whose `open` has the router take `opening` to swap the view `list` for the view `detail`. */
function useViews(opening, options) {
  const app = useApp();
  const started = deferred();
  let view = 'list';
  app.action('where').handler(() => view);
  app.action('filter').handler(() => 'Filtered.');
  app.action('open').handler((_, ctx) => {
    ctx.navigate(() => {
      started.resolve();
      void opening.then(() => {
        view = 'detail';
        app.removeAction('filter');
        app.action('edit').handler(() => 'Edited.');
      });
    }, options);
    return 'Opened.';
  });
  return { app, started };
}

test.each(Object.entries(PORT_ROLES))(
  'with a gateway that %s, the result and the next calls wait for the new view',
  async (_role, start) => {
    const agent = await start();
    const opening = deferred();
    const { app, started } = useViews(opening);
    await pair(agent, app);

    const open = agent.call('shop__open');
    await started;
    const next = [agent.call('shop__where'), agent.call('shop__filter')];
    await agent.toolNames();
    opening.resolve();

    expect((await open).text).toContain('Opened.');
    expect(await agent.toolNames()).toContain('shop__edit');
    expect((await next[0]).value).toBe('detail');
    expect((await next[1]).text).toContain('has no action "filter" now');
  },
);

test('a view that does not come is an error that keeps the result, and the app goes on', async () => {
  const agent = await useEmbeddedAgent();
  await pair(agent, useViews(deferred(), { timeoutMs: 100 }).app);
  const { isError, text } = await agent.call('shop__open');
  expect(isError).toBe(true);
  expect(text).toMatch(/"open" ran, but the view .* After 100 ms.* It returned: "Opened\."/);
  expect((await agent.call('shop__where')).value).toBe('list');
});

test('`until` says when the view is there: by an action, or by a test', async () => {
  const agent = await useEmbeddedAgent();
  const { app } = useViews(Promise.resolve(), { until: 'publish', timeoutMs: 300 });
  let isThere = false;
  app.action('tab').handler((_, { navigate }) => {
    navigate(() => void setTimeout(() => (isThere = true), 60), { until: () => isThere });
  });
  await pair(agent, app);
  expect((await agent.call('shop__open')).text).toContain('no new view offered "publish"');
  expect([(await agent.call('shop__tab')).isError, isThere]).toEqual([undefined, true]);
});

test('a handler that fails goes nowhere, and a `go` that fails says why', async () => {
  const agent = await useEmbeddedAgent();
  const app = useApp();
  const go = vi.fn(() => Promise.reject(Error('No such route')));
  app.action('fail').handler((_, ctx) => {
    ctx.navigate(go);
    throw Error('Not allowed');
  });
  app.action('unsendable').handler((_, ctx) => {
    ctx.navigate(go);
    const loop = {};
    return Object.assign(loop, { loop });
  });
  app.action('wrong').handler((_, ctx) => ctx.navigate('/notes'));
  app.action('open').handler((_, ctx) => ctx.navigate(go));
  await pair(agent, app);

  expect((await agent.call('shop__fail')).text).toContain('Not allowed');
  expect((await agent.call('shop__unsendable')).isError).toBe(true);
  expect((await agent.call('shop__wrong')).text).toContain('Give ctx.navigate a function');
  expect(go).not.toHaveBeenCalled();
  expect((await agent.call('shop__open')).text).toContain('failed with "No such route"');
});

test('a sign-out on the way is told as one', async () => {
  const agent = await useEmbeddedAgent();
  const app = useApp();
  app.action('signOut').handler((_, ctx) => ctx.navigate(() => app.setUser(null)));
  await pair(agent, app);
  expect((await agent.call('shop__signOut')).text).toMatch(/ran, .* ended the pairing/);
});

test('with an agent that follows no navigation, `go` runs before the result', async () => {
  const app = useApp();
  const go = vi.fn();
  app.action('open').handler((_, ctx) => ctx.navigate(go));
  await (await createTestAgent(app)).invoke('open');
  expect(go).toHaveBeenCalledOnce();
});

const PAGE = { extensions: ['navigate'], actions: [action('open', READ_ONLY), action('act')] };

/** Resolves once the gateway has told a page with no SDK to start the navigation of `open`. */
async function startRaw(agent, navigation = {}) {
  const { app, welcome } = await pairRaw(agent, PAGE);
  const open = agent.call('raw__open');
  const { id, params } = await app.next('actions/invoke');
  const { invocationId } = params;
  const reply = () => app.send({ id, result: { invocationId, output: 'Opened.', navigation } });
  return { app, welcome, open, invocationId, reply };
}

function answerStage(app, stage) {
  app.socket.on('message', (data) => {
    const { id, method } = JSON.parse(data);
    if (method === 'navigation/stage') app.send({ id, result: stage });
  });
}

test('a call that crossed the result is sent to the next page, whose old actions are gone', async () => {
  const agent = await useEmbeddedAgent();
  const { app, welcome, open, invocationId, reply } = await startRaw(agent);
  const act = agent.call('raw__act');
  const crossed = await app.next('actions/invoke');
  reply();
  app.send({ id: crossed.id, result: { deferredFor: invocationId } });
  await app.next('navigation/start');
  app.send({ method: 'navigation/started', params: { invocationId } });
  await app.drop();

  const actions = [action('act'), action('edit')];
  const { app: next } = await resumeRaw(agent.url, welcome, { ...PAGE, actions });
  answerStage(next, 'changed');
  expect((await open).isError).toBeUndefined();
  expect(await agent.toolNames()).not.toContain('raw__open');
  answer(next, await next.next('actions/invoke'), 'On the next page.');
  expect((await act).value).toBe('On the next page.');
});

test('a reload before the navigation began does not pass for it', async () => {
  const agent = await useEmbeddedAgent();
  const { app, welcome, open, reply } = await startRaw(agent);
  reply();
  await app.next('navigation/start');
  await app.drop();
  answerStage((await resumeRaw(agent.url, welcome, PAGE)).app, 'changed');
  expect((await open).text).toContain('before the navigation began');
});

test('a page that is still being left gets no call, even once its navigation is overdue', async () => {
  const agent = await useEmbeddedAgent({ absentMs: 200 });
  const { app, open, reply } = await startRaw(agent);
  answerStage(app, 'leaving');
  reply();
  expect((await open).text).toContain('the next page was still loading');
  expect((await agent.call('raw__act')).text).toMatch(/still opening .* not delivered/);
  expect(sent(app, 'actions/invoke')).toHaveLength(1);
});
