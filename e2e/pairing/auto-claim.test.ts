import { describe, expect, test } from 'vitest';
import { useAgent, useApp } from '../support/fixtures.js';
import { PORT_ROLES, useEmbeddedAgent } from './support/embedded-agent.js';
import { callThrough, helloRaw, named, resumeRaw } from './support/raw.js';

test('--auto-claim pairs a matching app, which is never shown a code', async () => {
  const agent = await useAgent({ name: 'ci', args: ['--auto-claim', 'shop'] });
  const app = useApp('shop');
  const codes = new Set();
  app.subscribe(({ claimCode }) => codes.add(claimCode));
  app.action('greet').handler((_input, ctx) => `Hello, ${ctx.agent.name}`);
  await app.connect(agent.url);
  expect((await agent.call('shop__greet')).text).toBe('Hello, ci');
  expect(app.getState().agent).toMatchObject({ name: 'ci' });
  expect([...codes]).toEqual([undefined]);
  expect((await helloRaw(agent.url, named('shopping'))).welcome.claimCode).toBeDefined();
});

describe.each(Object.entries(PORT_ROLES))('with a gateway that %s', (_role, useAgentInRole) => {
  test('a rule with an origin matches the header, whatever the page declares', async () => {
    const origin = 'http://localhost:5173';
    const agent = await useAgentInRole({ autoClaim: [`raw@${origin}`] });
    const declared = { app: { id: 'raw', origin } };
    const impostor = await helloRaw(agent.url, declared, { origin: 'http://localhost:51730' });
    const { app } = await helloRaw(agent.url, {}, { origin });
    await app.next('tesseron/claimed');
    expect(impostor.welcome.claimCode).toBeDefined();
    expect(await callThrough(agent, app)).toBe('done');
  });

  test('such a pairing resumes, and an app that restarts keeps its name', async () => {
    const agent = await useAgentInRole({ autoClaim: ['raw'] });
    const first = await helloRaw(agent.url);
    await first.app.next('tesseron/claimed');
    await first.app.drop();
    const resumed = await resumeRaw(agent.url, first.welcome);
    expect(await callThrough(agent, resumed.app)).toBe('done');
    await resumed.app.drop();
    const restarted = await helloRaw(agent.url);
    await restarted.app.next('tesseron/claimed');
    expect(await callThrough(agent, restarted.app)).toBe('done');
  });
});

test('an app that is already waiting is paired when the gateway with the rule starts', async () => {
  const holder = await useEmbeddedAgent();
  const { app, welcome } = await helloRaw(holder.url);
  const agent = await useEmbeddedAgent({ port: holder.port, autoClaim: ['raw'] });
  await app.next('tesseron/claimed');
  expect(await callThrough(agent, app)).toBe('done');
  expect((await holder.claim(welcome.claimCode)).code).toBe(-32009);
});

test("a rule does not reach a page that only another gateway's allowlist admits", async () => {
  const origin = 'https://app.example.com';
  const holder = await useEmbeddedAgent({ allowOrigin: [origin] });
  const unattended = await useEmbeddedAgent({ port: holder.port, autoClaim: ['raw'] });
  await (await helloRaw(holder.url)).app.next('tesseron/claimed');
  const { welcome } = await helloRaw(holder.url, {}, { origin });
  expect(welcome.claimCode).toBeDefined();
  expect(await unattended.toolNames()).not.toContain('raw_2__act');
});
