import { describe, expect, test } from 'vitest';
import { pair, useAgent, useApp } from '../support/fixtures.js';
import { useBystander } from './support/bystander.js';
import { PORT_ROLES, useEmbeddedAgent } from './support/embedded-agent.js';
import {
  action,
  answer,
  callThrough,
  helloRaw,
  pairRaw,
  READ_ONLY,
  resumeRaw,
  useRawApp,
} from './support/raw.js';

const nested = (depth) => JSON.parse('['.repeat(depth) + ']'.repeat(depth));
const entries = (count) => Array.from({ length: count }, (_, index) => ({ name: `n${index}` }));

describe.each(Object.entries(PORT_ROLES))('with a gateway that %s', (_role, useAgentInRole) => {
  test('an oversized frame closes that socket, and both sides learn the limit', async () => {
    const agent = await useAgentInRole({ maxFrameBytes: 4096 });
    const expectUndisturbed = await useBystander(agent);
    const { app, welcome } = await pairRaw(agent, { actions: [action('act', READ_ONLY)] });
    const call = agent.call('raw__act');
    answer(app, await app.next('actions/invoke'), 'x'.repeat(4096));
    const limit = expect.stringContaining('4096 (--max-frame-bytes)');
    expect((await call).text).toEqual(limit);
    expect(await app.closed).toEqual({ code: 1009, reason: limit });
    expect(await callThrough(agent, (await resumeRaw(agent.url, welcome)).app)).toBe('done');
    await expectUndisturbed();
  });

  test('with the SDK, an oversized result or input fails only its own call', async () => {
    const agent = await useAgentInRole({ maxFrameBytes: 4096 });
    const app = useApp();
    app.action('repeat').handler(({ text, times }) => text.repeat(times));
    await pair(agent, app);
    const repeat = async (text, times) => (await agent.call('shop__repeat', { text, times })).text;
    expect(await repeat('€', 1400)).toContain('4096');
    expect(await repeat('€'.repeat(1400), 0)).toContain('4096 (--max-frame-bytes)');
    expect(await repeat('€', 1200)).toHaveLength(1200);
  });

  test('JSON may nest 256 deep, and a deeper answer fails only its own call', async () => {
    const agent = await useAgentInRole();
    const { app } = await pairRaw(agent);
    const returning = async (output) => {
      const call = agent.call('raw__act');
      answer(app, await app.next('actions/invoke'), output);
      return call;
    };
    // The envelope and its result are two levels.
    expect((await returning(nested(255))).text).toContain('256 (--max-nesting)');
    expect((await returning(nested(254))).value).toEqual(nested(254));
    expect((await returning('[{'.repeat(1000))).isError).toBeFalsy();
    expect((await agent.call('raw__act', { deep: nested(300) })).text).toContain('--max-nesting');
  });
});

test("a joined gateway with a higher frame limit still gets the holder's through to its app", async () => {
  const { port } = await useEmbeddedAgent({ maxFrameBytes: 4096 });
  const agent = await useEmbeddedAgent({ port });
  const first = await pairRaw(agent);
  await first.app.drop();
  const { welcome } = await resumeRaw(agent.url, first.welcome);
  expect([first.welcome.maxFrameBytes, welcome.maxFrameBytes]).toEqual([4096, 4096]);
});

test('a hello that nests too deep is refused', async () => {
  const app = await useRawApp((await useEmbeddedAgent()).url);
  const { error } = await app.hello({ actions: [action('act', { inputSchema: nested(300) })] });
  expect(error.message).toContain('--max-nesting');
});

test.each(['actions', 'resources', 'prompts'])('an app may have 5 000 %s', async (list) => {
  const agent = await useEmbeddedAgent();
  const refusal = (await (await useRawApp(agent.url)).hello({ [list]: entries(5001) })).error;
  expect(refusal.message).toContain(`5001 ${list}: the limit is 5000 (--max-entries)`);
  for (const { app } of [
    await helloRaw(agent.url, { [list]: entries(5000) }),
    await pairRaw(agent),
  ]) {
    app.send({ method: `${list}/list_changed`, params: { [list]: entries(5001) } });
    expect((await app.next(({ error }) => error)).error).toEqual(refusal);
  }
});

test('unclaimed apps share a budget for large manifests, which keeps no small one out', async () => {
  const { url } = await useEmbeddedAgent({ maxBacklogBytes: 100_000 });
  const large = { actions: [action('act', { description: 'x'.repeat(70_000) })] };
  await helloRaw(url, large);
  expect((await (await useRawApp(url)).hello(large)).error.message).toContain(
    '--max-backlog-bytes',
  );
  expect((await helloRaw(url)).welcome.claimCode).toBeDefined();
});

test('that budget counts every list, and what a manifest takes once it is parsed', async () => {
  const { url } = await useEmbeddedAgent({ maxBacklogBytes: 100_000, maxFrameBytes: 100_000 });
  const { app } = await helloRaw(url);
  for (const list of ['actions', 'prompts']) {
    const params = { [list]: [action('act', { description: 'x'.repeat(60_000) })] };
    app.send({ method: `${list}/list_changed`, params });
  }
  expect((await app.next(({ error }) => error)).error.message).toContain('--max-backlog-bytes');
  app.send({ method: 'log', params: Array(10_000).fill({}) });
  expect((await app.closed).reason).toMatch(/too many values.*--max-backlog-bytes/);
});

test('no message in either direction breaks the connection to the agent', async () => {
  const agent = await useAgent({ args: ['--max-message-bytes', '600000'] });
  const app = useApp();
  app.action('text').handler(({ length }) => 'x'.repeat(length));
  app.action('image').handler(() => new Blob([new Uint8Array(600_000)], { type: 'image/png' }));
  await pair(agent, app);
  let stdout = '';
  agent.gateway.child.stdout.on('data', (chunk) => {
    stdout += chunk;
  });
  await expect(agent.call('shop__text', { more: 'x'.repeat(600_000) })).rejects.toThrow(
    '600000 (--max-message-bytes)',
  );
  expect((await agent.call('shop__image')).text).toContain('too large for a message');
  const { text } = await agent.call('shop__text', { length: 300_000 });
  expect(text.length).toBeLessThanOrEqual(80_000);
  expect(text.length).toBeGreaterThan(70_000);
  expect(Math.max(...stdout.split('\n').map(({ length }) => length))).toBeLessThan(600_000);
});
