import fc from 'fast-check';
import { expect, test } from 'vitest';
import { useAgent } from '../support/fixtures.js';
import { useBystander } from './support/bystander.js';
import { useEmbeddedAgent } from './support/embedded-agent.js';
import { frames, hellos, mcpLines, outcomes } from './support/generators.js';
import { pairRaw, roundTrip, useRawApp } from './support/raw.js';

// For a longer search: FUZZ_SEED=2 FUZZ_SCALE=50 npx vitest run fuzz --testTimeout 0
const { FUZZ_SEED = 1, FUZZ_SCALE = 1 } = process.env;
const samples = (arbitrary, count) =>
  fc.sample(arbitrary, { seed: Number(FUZZ_SEED), numRuns: count * Number(FUZZ_SCALE) });

const INTERNAL_ERROR = -32603;
const RESOURCES = [{ name: 'cart', subscribable: true }];

/** The client checks each of these against MCP's own schemas. */
const listEverything = ({ client }) =>
  Promise.all([
    client.listTools(),
    client.listResources(),
    client.listResourceTemplates(),
    client.listPrompts(),
  ]);

test('any hello is refused for a reason, or gives lists that a client accepts', async () => {
  const agent = await useEmbeddedAgent();
  const expectUndisturbed = await useBystander(agent);
  const tally = { welcomed: 0, refused: 0 };
  for (const hello of samples(hellos, 120)) {
    const app = await useRawApp(agent.url);
    const { result, error } = await app.request('tesseron/hello', hello);
    const context = JSON.stringify(hello);
    tally[error ? 'refused' : 'welcomed']++;
    if (error) {
      expect([-32000, -32602], context).toContain(error.code);
    } else {
      expect((await agent.claim(result.claimCode)).code, context).toBeUndefined();
      await expect(listEverything(agent), context).resolves.toBeDefined();
    }
    app.send({ method: 'tesseron/goodbye' });
    await app.closed;
  }
  expect(Math.min(tally.welcomed, tally.refused)).toBeGreaterThan(20);
  await expectUndisturbed();
});

test('whatever an app sends during a call, and as its answer, the call settles', async () => {
  const agent = await useEmbeddedAgent(
    { notifyBurst: 1_000_000 },
    { onSample: () => '{}', onElicit: () => ({ action: 'decline' }) },
  );
  const expectUndisturbed = await useBystander(agent);
  const clientErrors = [];
  agent.client.onerror = (error) => clientErrors.push(error.message);
  const { app } = await pairRaw(agent, { resources: RESOURCES });
  const offer = { actions: [{ name: 'act' }] };

  for (const [noise, outcome] of samples(fc.tuple(fc.array(frames), outcomes), 100)) {
    const context = JSON.stringify([noise, outcome]);
    const call = agent.call('raw__act');
    const { id, params } = await app.next('actions/invoke');
    for (const frame of noise)
      app.socket.send(frame.replaceAll('<invocation>', params.invocationId));
    app.send({ ...outcome, id });
    await expect(call, context).resolves.toBeDefined();
    await expect(listEverything(agent), context).resolves.toBeDefined();
    app.send({ method: 'actions/list_changed', params: offer });
    await roundTrip(app);
    const replies = app.frames.splice(0);
    expect(
      replies.filter(({ error }) => error?.code === INTERNAL_ERROR),
      context,
    ).toEqual([]);
  }
  expect(clientErrors).toEqual([]);
  await expectUndisturbed();
});

test('whatever an app sends before its claim, it can still be claimed', async () => {
  const agent = await useEmbeddedAgent();
  for (const noise of samples(fc.array(frames, { minLength: 20, maxLength: 40 }), 15)) {
    const app = await useRawApp(agent.url);
    const { result } = await app.hello();
    for (const frame of noise) app.socket.send(frame);
    await roundTrip(app);
    expect((await agent.claim(result.claimCode)).code, `${noise}`).toBeUndefined();
    await app.drop();
  }
});

test('whatever arrives on stdin, the gateway goes on', async () => {
  const agent = await useAgent();
  const expectUndisturbed = await useBystander(agent);
  const { stdin, stdout } = agent.gateway.child;
  // The client would choke on the refusals that have no id.
  const [client] = stdout.listeners('data');
  let written = '';
  stdout.off('data', client).on('data', (chunk) => {
    written += chunk;
  });
  for (const line of samples(mcpLines, 400)) stdin.write(`${line}\n`);
  stdin.write('{"jsonrpc":"2.0","id":"the last","method":"ping"}\n');
  await expect.poll(() => written.includes('"the last"') || agent.gateway.stderr).toBe(true);
  stdout.on('data', client);
  await expectUndisturbed();
  expect(agent.gateway.stderr).not.toContain('error:');
});
