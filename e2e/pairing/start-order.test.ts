import { expect, test } from 'vitest';
import { useAgent, useApp } from '../support/fixtures.js';
import { freePort } from '../support/ports.js';
import { useEmbeddedAgent } from './support/embedded-agent.js';

test('an app opened before the gateway says why it waits, and connects when one appears', async () => {
  const port = await freePort();
  const app = useApp();
  app.action('greet').handler(() => 'hello');
  const welcome = app.connect(`ws://localhost:${port}`, { reconnect: true });
  await expect.poll(() => app.getState().error?.message).toContain('No gateway is running');

  const agent = await useAgent({ port });
  await agent.claim((await welcome).claimCode);
  expect((await agent.call('shop__greet')).text).toBe('hello');
});

test('without reconnect it tries once, and names the cause', async () => {
  const app = useApp();
  await expect(app.connect(`ws://localhost:${await freePort()}`)).rejects.toThrow('No gateway');
  expect(app.getState().status).toBe('error');
});

test('an app outlives its only agent, and offers a code to the next', async () => {
  const first = await useEmbeddedAgent();
  const app = useApp();
  await first.claim((await app.connect(first.url, { reconnect: true })).claimCode);
  await first.close();
  await expect.poll(() => app.getState().status).toBe('reconnecting');

  const next = await useEmbeddedAgent({ port: first.port });
  await expect.poll(() => app.getState().claimCode).toBeDefined();
  expect((await next.claim(app.getState().claimCode)).value.app_id).toBe('shop');
});
