import { expect, test } from 'vitest';
import { useAgent } from '../support/fixtures.js';
import { useEmbeddedAgent } from './support/embedded-agent.js';
import { answer, callThrough, helloRaw, pairRaw } from './support/raw.js';

// These apps speak protocol 1.0 and none of its extensions.

test('a 1.0 app can do all that the base protocol has', async () => {
  const agent = await useAgent({
    onSample: (prompt) => `You said: ${prompt}`,
    onElicit: () => ({ action: 'accept', content: {} }),
  });
  const resources = [{ name: 'cart', description: 'The cart', subscribable: true }];
  const { app, welcome } = await pairRaw(agent, { resources });
  expect(welcome).toMatchObject({
    sessionId: expect.any(String),
    protocolVersion: '1.0.0',
    capabilities: { streaming: true, subscriptions: true, sampling: true, elicitation: true },
  });

  const progress = [];
  const call = agent.call('raw__act', { size: 2 }, { onprogress: (each) => progress.push(each) });
  const invoke = await app.next('actions/invoke');
  const { invocationId } = invoke.params;
  expect(invoke.params).toMatchObject({ name: 'act', input: { size: 2 } });
  app.send({ method: 'actions/progress', params: { invocationId, percent: 50 } });
  app.send({ method: 'log', params: { invocationId, level: 'info', message: 'Working' } });
  const sampled = await app.request('sampling/request', { invocationId, prompt: 'Hi' });
  expect(sampled.result).toEqual({ content: 'You said: Hi' });
  const schema = { type: 'object', properties: {} };
  const asked = await app.request('elicitation/request', { invocationId, question: 'Go?', schema });
  expect(asked.result.action).toBe('accept');
  answer(app, invoke, { ok: true });
  expect((await call).value).toEqual({ ok: true });
  expect(progress).toMatchObject([{ progress: 50 }]);
  expect(agent.heard('message')).toMatchObject([{ data: 'Working' }]);

  const read = agent.read('raw', 'cart');
  app.send({ id: (await app.next('resources/read')).id, result: { value: ['tea'] } });
  expect((await read).value).toEqual(['tea']);

  const subscribing = agent.subscribe('tesseron://raw/cart');
  const { id, params } = await app.next('resources/subscribe');
  const { subscriptionId } = params;
  app.send({ id, result: null });
  const unsubscribe = await subscribing;
  app.send({ method: 'resources/updated', params: { subscriptionId, value: [] } });
  await expect.poll(() => agent.heard('resources/updated')).toHaveLength(1);
  await unsubscribe();
  expect((await app.next('resources/unsubscribe')).params).toEqual({ subscriptionId });

  const controller = new AbortController();
  agent.call('raw__act', {}, { signal: controller.signal }).catch(() => {});
  const second = await app.next('actions/invoke');
  controller.abort();
  expect((await app.next('actions/cancel')).params.invocationId).toBe(second.params.invocationId);
});

test('one that reloads gets a new code, and with it its old name', async () => {
  const agent = await useEmbeddedAgent();
  await (await pairRaw(agent)).app.drop();
  const { app, handle } = await pairRaw(agent);
  expect(handle).toBe('raw');
  expect(await callThrough(agent, app)).toBe('done');
});

test('one whose agent goes is hung up on, since it would not say hello again', async () => {
  const holder = await useEmbeddedAgent();
  const guest = await useEmbeddedAgent({ port: holder.port });
  const { app } = await pairRaw(guest);
  await guest.close();
  expect((await app.closed).reason).toContain('The agent has gone');
  expect((await helloRaw(holder.url)).welcome.claimCode).toBeDefined();
});
