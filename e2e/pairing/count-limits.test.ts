import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { never } from '../support/fixtures.js';
import { useBystander } from './support/bystander.js';
import { useEmbeddedAgent } from './support/embedded-agent.js';
import {
  answer,
  callThrough,
  helloRaw,
  pairRaw,
  resumeRaw,
  roundTrip,
  useRawApp,
} from './support/raw.js';

const from = (port) => ({ origin: `http://localhost:${port}` });

test('unclaimed apps are limited for each origin and in all, and paired apps do not count', async () => {
  const agent = await useEmbeddedAgent({ maxUnclaimed: 3, maxUnclaimedPerOrigin: 2 });
  const { url } = agent;
  const paired = await pairRaw(agent);
  const first = await helloRaw(url, {}, from(1));
  const second = await helloRaw(url, {}, from(1));
  await expect(helloRaw(url, {}, from(1))).rejects.toThrow('2 (--max-unclaimed-per-origin)');
  await helloRaw(url, {}, from(2));
  await expect(helloRaw(url, {}, from(3))).rejects.toThrow('3 (--max-unclaimed)');

  await paired.app.drop();
  expect(await callThrough(agent, (await resumeRaw(url, paired.welcome)).app)).toBe('done');

  // A claim makes room, and so does a tab that has closed.
  await agent.claim(first.welcome.claimCode);
  await helloRaw(url, {}, from(3));
  await second.app.drop();
  await helloRaw(url, {}, from(4));
  await expect(helloRaw(url, {}, from(5))).rejects.toThrow('--max-unclaimed');
});

test('calls in flight are limited for each app', async () => {
  const agent = await useEmbeddedAgent({ maxCalls: 2 });
  const expectUndisturbed = await useBystander(agent);
  const { app } = await pairRaw(agent);
  const calls = [agent.call('raw__act'), agent.call('raw__act')];
  expect((await agent.call('raw__act')).text).toContain('2 (--max-calls)');
  await expectUndisturbed();
  for (const call of calls) {
    answer(app, await app.next('actions/invoke'), null);
    await call;
  }
  expect(await callThrough(agent, app)).toBe('done');
});

test('an unclaimed app that sends only what is refused is closed, and logged once', async () => {
  const { url, gateway } = await useEmbeddedAgent();
  const { app } = await helloRaw(url);
  for (let frame = 0; frame < 1100; frame++) app.send({ method: 'actions/list_changed' });
  expect((await app.closed).reason).toContain('Too many refused frames');
  expect(gateway.log.filter((line) => line.includes('Ignored a new list'))).toHaveLength(1);
});

test.each(['{', '7'])(
  'so is a paired app that floods with %s, and it may resume',
  async (frame) => {
    const agent = await useEmbeddedAgent();
    const { app, welcome } = await pairRaw(agent);
    for (let sent = 0; sent < 1100; sent++) app.socket.send(frame);
    expect((await app.closed).reason).toContain('Too many refused frames');
    expect(await callThrough(agent, (await resumeRaw(agent.url, welcome)).app)).toBe('done');
  },
);

test('a socket must finish its handshake in time, however slowly it trickles', async () => {
  const agent = await useEmbeddedAgent({ handshakeMs: 1000 });
  const waiting = await helloRaw(agent.url);
  const mute = await useRawApp(agent.url);
  const trickler = connect(agent.port, '127.0.0.1').on('error', () => {});
  trickler.write('GET /');
  const trickle = setInterval(() => trickler.write('a'), 50);
  onTestFinished(() => clearInterval(trickle));

  await new Promise((resolve) => trickler.resume().on('close', resolve));
  expect((await mute.closed).reason).toContain('1000 (--handshake-ms)');
  expect((await agent.claim(waiting.welcome.claimCode)).value.app_id).toBe('raw');
});

test('connections that say nothing are bounded, and the oldest gives way', async () => {
  const agent = await useEmbeddedAgent({ maxUnclaimed: 1, handshakeMs: 600_000 });
  const sockets = [];
  while (sockets.length <= 1001) {
    sockets.push(
      connect(agent.port, '127.0.0.1')
        .on('error', () => {})
        .resume(),
    );
    await once(sockets.at(-1), 'connect');
  }
  await expect.poll(() => sockets[0].closed).toBe(true);
  expect(await callThrough(agent, (await pairRaw(agent)).app)).toBe('done');
  expect(sockets.at(-1).closed).toBe(false);
});

test("a read and a person's answer each have their time", async () => {
  const agent = await useEmbeddedAgent({ readMs: 50, answerMs: 60 }, { onElicit: never });
  const { app } = await pairRaw(agent, { resources: [{ name: 'cart' }] });
  const read = await agent.read('raw', 'cart');
  expect(read.code).toBe(-32002);
  expect(read.text).toContain('50 (--read-ms)');

  const call = agent.call('raw__act');
  const invoke = await app.next('actions/invoke');
  const question = {
    ...invoke.params,
    question: 'Go?',
    schema: { type: 'object', properties: {} },
  };
  const { error } = await app.request('elicitation/request', question);
  expect(error).toMatchObject({
    code: -32002,
    message: expect.stringContaining('60 (--answer-ms)'),
  });
  answer(app, invoke, null);
  await call;
});

test('a flood of progress, logs and updates is thinned: the newest wins, and logs are counted', async () => {
  const agent = await useEmbeddedAgent({ notifyPerSecond: 2 });
  const { app } = await pairRaw(agent, { resources: [{ name: 'cart', subscribable: true }] });
  const subscribing = agent.subscribe('tesseron://raw/cart');
  const { id, params: subscription } = await app.next('resources/subscribe');
  app.send({ id, result: null });
  await subscribing;
  const progress = [];
  const call = agent.call('raw__act', {}, { onprogress: ({ message }) => progress.push(message) });
  const invoke = await app.next('actions/invoke');
  const { invocationId } = invoke.params;
  for (let step = 1; step <= 500; step++) {
    app.send({ method: 'actions/progress', params: { invocationId, message: `${step}` } });
    app.send({ method: 'log', params: { invocationId, level: 'info', message: 'Working' } });
    app.send({ method: 'resources/updated', params: { ...subscription, value: step } });
  }
  await roundTrip(app);
  answer(app, invoke, null);
  await call;

  const logs = agent.heard('message').map(({ data }) => data);
  for (const { length } of [progress, logs, agent.heard('resources/updated')]) {
    expect(length).toBeGreaterThanOrEqual(20);
    expect(length).toBeLessThan(100);
  }
  expect(progress.at(-1)).toBe('500');
  expect(logs.reduce((sum, text) => sum + (Number.parseInt(text, 10) || 1), 0)).toBe(500);
});
