import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { useAgent } from '../support/fixtures.js';
import { PORT_ROLES, useEmbeddedAgent } from './support/embedded-agent.js';
import { answer, answerPings, callThrough, pairRaw, roundTrip, sent } from './support/raw.js';

const QUICK = { pingMs: 30, silenceMs: 300, absentMs: 300 };

describe.each(Object.entries(PORT_ROLES))('with a gateway that %s', (_role, useAgentInRole) => {
  test('a call to a frozen app fails with advice, and the pairing survives', async () => {
    const agent = await useAgentInRole(QUICK);
    // Its socket still answers WebSocket pings, as a frozen tab's does.
    const { app } = await pairRaw(agent);
    const failure = await agent.call('raw__act');
    expect(failure.code).toBe(-32002);
    expect(failure.text).toMatch(/bring the tab forward.*may or may not/);
    const stale = await app.next('actions/invoke');
    expect((await app.next('actions/cancel')).params.invocationId).toBe(stale.params.invocationId);

    // A call that is known to fail must not lie in wait for the tab to wake.
    expect((await agent.call('raw__act')).text).toMatch(
      /bring the tab forward.*Nothing was changed/,
    );
    expect(await agent.toolNames()).toContain('raw__act');

    answerPings(app);
    answer(app, stale, 'too late');
    await roundTrip(app);
    expect(sent(app, 'actions/invoke')).toHaveLength(1);
    expect(await callThrough(agent, app)).toBe('done');
  });
});

test('a slow handler in a responsive app is left alone', async () => {
  const agent = await useEmbeddedAgent(QUICK);
  const { app } = await pairRaw(agent);
  answerPings(app);
  const call = agent.call('raw__act');
  for (let pings = 0; pings < 20; pings++) await app.next('tesseron/ping');
  answer(app, await app.next('actions/invoke'), 'slow');
  expect((await call).text).toBe('slow');
});

const SLEEPER = `
import { tesseron } from '@tesseron/server';
tesseron.app({ id: 'sleeper', name: 'Sleeper' }).action('wait').handler(() => {
  console.log('running');
  return new Promise((resolve) => process.stdin.once('data', () => resolve('woke')));
});
console.log((await tesseron.connect(process.argv[1])).claimCode);`;

test('a call survives a stop of both processes that is longer than the silence limit', async () => {
  const agent = await useAgent({ args: ['--ping-ms', '100', '--silence-ms', '1500'] });
  const app = spawn(process.execPath, ['--input-type=module', '-e', SLEEPER, agent.url]);
  onTestFinished(() => void app.kill('SIGKILL'));
  await agent.claim(`${await once(app.stdout, 'data')}`);
  const call = agent.call('sleeper__wait');
  await once(app.stdout, 'data');

  // The app goes first and comes back last, so that a ping is unanswered throughout.
  app.kill('SIGSTOP');
  await delay(150);
  agent.gateway.child.kill('SIGSTOP');
  await delay(2000);
  agent.gateway.child.kill('SIGCONT');
  await agent.toolNames();
  app.kill('SIGCONT');
  app.stdin.write('wake');
  expect((await call).text).toBe('woke');
});

test("while the port's holder is stopped, another agent's calls fail and do not hang", async () => {
  const holder = await useAgent();
  const guest = await useEmbeddedAgent({ ...QUICK, port: holder.port });
  const { app } = await pairRaw(guest);
  answerPings(app);
  holder.gateway.child.kill('SIGSTOP');
  expect((await guest.call('raw__act')).code).toBe(-32002);

  holder.gateway.child.kill('SIGCONT');
  await app.next('actions/invoke');
  await roundTrip(app);
  expect(await callThrough(guest, app)).toBe('done');
});
