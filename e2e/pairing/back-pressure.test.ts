import { describe, expect, test } from 'vitest';
import { useAgent } from '../support/fixtures.js';
import { helloParams } from '../support/raw-app.js';
import { useBystander } from './support/bystander.js';
import { PORT_ROLES, useEmbeddedAgent } from './support/embedded-agent.js';
import {
  action,
  answer,
  callThrough,
  helloRaw,
  named,
  pairRaw,
  resumeRaw,
  roundTrip,
  useRawApp,
} from './support/raw.js';

// The system's own socket buffers take some megabytes before anyone has to wait.
const FRAMES = 80;
const FILLER = 'x'.repeat(512 * 1024);
const BACKLOG = { maxBacklogBytes: 100_000, maxFrameBytes: 8 * FILLER.length };

/** Sends each frame once the last has left, and says how many had when `busyElsewhere` saw no more go. */
async function sendUntilStalled(app, frameAt, busyElsewhere) {
  let left = 0;
  const finished = (async () => {
    for (; left < FRAMES; left++) {
      const frame = JSON.stringify({ jsonrpc: '2.0', ...frameAt(left) });
      await new Promise((resolve) => app.socket.send(frame, resolve));
    }
  })();
  for (let before = -1; before !== left; ) {
    before = left;
    for (let round = 0; round < 30; round++) await busyElsewhere();
  }
  return { left, finished };
}

/** Makes large calls that nobody answers yet, until one is refused. */
async function callUntilRefused(agent) {
  const replies = [];
  for (let calls = 0; calls < FRAMES && !replies.length; calls++) {
    agent.call('raw__act', { FILLER }).then(
      (reply) => replies.push(reply),
      () => {},
    );
    await new Promise(setImmediate);
  }
  return replies[0];
}

describe.each(Object.entries(PORT_ROLES))('with a gateway that %s', (_role, useAgentInRole) => {
  test('an app that does not read gets no more calls until it does', async () => {
    const agent = await useAgentInRole(BACKLOG);
    const expectUndisturbed = await useBystander(agent);
    const { app } = await pairRaw(agent);
    app.socket.pause();
    expect((await callUntilRefused(agent))?.text).toMatch(
      /app is not reading.*--max-backlog-bytes/,
    );
    await expectUndisturbed();

    app.socket.resume();
    await roundTrip(app);
    const call = agent.call('raw__act', { last: true });
    answer(app, await app.next(({ params }) => params?.input?.last), 'done');
    expect((await call).text).toBe('done');
  });

  test('an app that asks and does not read the replies is no longer read', async () => {
    const agent = await useAgentInRole(BACKLOG);
    const expectUndisturbed = await useBystander(agent);
    const { app } = await pairRaw(agent);
    app.socket.pause();
    const ask = (index) => ({ id: `${index} ${FILLER}`, method: 'unknown' });
    const { left, finished } = await sendUntilStalled(app, ask, expectUndisturbed);
    expect(left).toBeLessThan(FRAMES);
    app.socket.resume();
    await finished;
    await roundTrip(app);
    expect(app.frames.filter(({ id }) => id?.endsWith(FILLER))).toHaveLength(FRAMES);
  });
});

test('WebSocket pings are answered, but pongs do not pile up', async () => {
  const agent = await useEmbeddedAgent();
  const { app } = await pairRaw(agent);
  // More than the system's own buffers hold.
  const PINGS = 100_000;
  let pongs = 0;
  app.socket.on('pong', () => pongs++);
  app.socket.pause();
  app.socket._socket.cork();
  for (let ping = 0; ping < PINGS; ping++) app.socket.ping('x'.repeat(125));
  app.socket._socket.uncork();
  app.send({ method: 'actions/list_changed', params: { actions: [{ name: 'afterPings' }] } });
  await expect.poll(() => agent.toolNames(), { timeout: 45_000 }).toContain('raw__afterPings');
  app.socket.resume();
  await roundTrip(app);
  expect(pongs).toBeGreaterThan(0);
  expect(pongs).toBeLessThan(PINGS);
});

test('calls that wait for an absent app are bounded in size', async () => {
  const agent = await useEmbeddedAgent({ maxBacklogBytes: 4 * FILLER.length });
  await (await pairRaw(agent)).app.drop();
  expect((await callUntilRefused(agent))?.text).toContain('--max-backlog-bytes');
});

test.each(['holds the port', 'joined another'])(
  'when the agent of a gateway that %s does not read, its apps alone wait, and nothing is lost',
  async (role) => {
    const owner = role === 'joined another' ? await useEmbeddedAgent() : undefined;
    const args = ['--max-backlog-bytes', '100000', '--max-result-characters', '1000000'];
    const agent = await useAgent({ port: owner?.port, args });
    const other = owner ?? (await useEmbeddedAgent({ port: agent.port }));
    const expectUndisturbed = await useBystander(other);
    const { app } = await pairRaw(agent);
    const calls = Array.from({ length: FRAMES }, () => agent.call('raw__act'));
    const invokes = [];
    while (invokes.length < FRAMES) invokes.push(await app.next('actions/invoke'));

    agent.gateway.child.stdout.pause();
    const result = (index) => ({ id: invokes[index].id, result: { output: FILLER } });
    const { left } = await sendUntilStalled(app, result, expectUndisturbed);
    expect(left).toBeLessThan(FRAMES);
    agent.gateway.child.stdout.resume();
    for (const call of calls) expect((await call).text.length).toBe(FILLER.length);
  },
);

test('when a gateway that joined is stopped, its apps alone wait', async () => {
  const owner = await useEmbeddedAgent();
  const guest = await useAgent({ port: owner.port });
  const expectUndisturbed = await useBystander(owner);
  const { app } = await pairRaw(guest);
  guest.gateway.child.kill('SIGSTOP');
  const note = () => ({ method: 'unknown', params: { FILLER } });
  const { left, finished } = await sendUntilStalled(app, note, expectUndisturbed);
  expect(left).toBeLessThan(FRAMES);
  guest.gateway.child.kill('SIGCONT');
  await finished;
  expect(await callThrough(guest, app)).toBe('done');
});

test('resumes and automatic claims do not pile up for a gateway that is stopped', async () => {
  const owner = await useEmbeddedAgent(BACKLOG);
  const guest = await useAgent({ port: owner.port, args: ['--auto-claim', 'raw,job'] });
  const { app, welcome } = await helloRaw(owner.url);
  await app.drop();
  guest.gateway.child.kill('SIGSTOP');

  const params = helloParams({ ...welcome, actions: [action('act', { description: FILLER })] });
  let reason = '';
  for (let attempt = 0; attempt < FRAMES && !reason; attempt++) {
    const page = await useRawApp(owner.url);
    page.send({ id: 1, method: 'tesseron/resume', params });
    void roundTrip(page).then(() => page.drop());
    ({ reason } = await page.closed);
  }
  expect(reason).toContain('The agent is not reading');
  const newcomer = await helloRaw(owner.url, named('job'));
  expect(newcomer.welcome.claimCode).toBeDefined();

  guest.gateway.child.kill('SIGCONT');
  await newcomer.app.next('tesseron/claimed');
  expect(await callThrough(guest, (await resumeRaw(owner.url, welcome)).app)).toBe('done');
});

test('when the owner is stopped, calls do not pile up for it', async () => {
  const owner = await useAgent();
  const guest = await useEmbeddedAgent({ ...BACKLOG, port: owner.port });
  await pairRaw(guest);
  owner.gateway.child.kill('SIGSTOP');
  expect((await callUntilRefused(guest))?.text).toMatch(/holds the port.*--max-backlog-bytes/);
});
