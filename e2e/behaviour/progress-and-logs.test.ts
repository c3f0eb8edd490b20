import { expect, test, vi } from 'vitest';
import { deferred } from '../support/fixtures.js';
import { inEveryClient } from './stage.js';

const logsHeard = ({ agent }) => agent.heard('message');
const range = (length) => Array.from({ length }, (_, index) => index + 1);

/** The progress that the client hears. The call ends only once the last update has arrived. */
async function progressOf(stage, updates) {
  const heard = [];
  const lastHeard = deferred();
  const onprogress = (update) => {
    heard.push(update);
    if (update.message === updates.at(-1).message) lastHeard.resolve();
  };
  await stage.run(
    (_input, { progress }) => {
      for (const update of updates) progress(update);
      return lastHeard;
    },
    { onprogress },
  );
  return heard;
}

inEveryClient({}, (stage) => {
  test('progress arrives during the call, with its percentage and message', async () => {
    const updates = [{ percent: 0 }, { percent: 40, message: 'Packing' }];
    expect(await progressOf(stage, updates)).toMatchObject([
      { progress: 0, total: 100 },
      { progress: 40, total: 100, message: 'Packing' },
    ]);
  });

  test.each([
    ['with no percentage', [undefined, undefined, undefined]],
    ['with one that stalls, falls or overshoots', [50, 50, 20, undefined, 300, 100, Number.NaN]],
  ])('progress strictly increases %s', async (_kind, percents) => {
    const updates = percents.map((percent, index) => ({ percent, message: `step ${index}` }));
    const heard = await progressOf(stage, updates);
    expect(heard).toHaveLength(updates.length);
    for (const [index, { progress, total = Infinity }] of heard.entries()) {
      expect(progress).toBeGreaterThan(heard[index - 1]?.progress ?? -1);
      expect(progress).toBeLessThanOrEqual(total);
    }
  });

  test('a flood of progress is thinned after a burst of 20, and the newest wins', async () => {
    const updates = range(500).map((step) => ({ message: `${step}` }));
    const steps = (await progressOf(stage, updates)).map(({ message }) => Number(message));
    expect(steps.slice(0, 20)).toEqual(range(20));
    expect(steps.length).toBeLessThan(200);
    expect(steps.at(-1)).toBe(500);
  });

  test("logs arrive under MCP's levels, in the app's name", async () => {
    await stage.run((_input, { log }) => {
      for (const level of ['debug', 'info', 'warn']) log({ level, message: `at ${level}` });
      log({ level: 'error', message: 'No stock', meta: { sku: 'mug' } });
    });
    await expect
      .poll(() => logsHeard(stage))
      .toMatchObject([
        { level: 'debug', logger: 'shop', data: 'at debug' },
        { level: 'info', data: 'at info' },
        { level: 'warning', data: 'at warn' },
        { level: 'error', data: { message: 'No stock', meta: { sku: 'mug' } } },
      ]);
  });

  test('of a flood of logs, each is either delivered or counted', async () => {
    await stage.run((_input, { log }) => {
      for (const number of range(500)) log({ level: 'info', message: `${number}` });
    });
    const delivered = () => logsHeard(stage).filter(({ level }) => level === 'info');
    const counted = () =>
      logsHeard(stage)
        .filter(({ level }) => level === 'warning')
        .reduce((sum, { data }) => sum + Number.parseInt(data, 10), 0);
    await expect.poll(() => delivered().length + counted()).toBe(500);
    expect(delivered().length).toBeGreaterThanOrEqual(20);
    expect(delivered().length).toBeLessThan(200);
  });

  test('logs go on arriving through a steady flood', async () => {
    const isLate = ({ data }) => data === 'late';
    const reply = await stage.run(async (_input, { log }) => {
      for (const _ of range(30)) log({ level: 'info', message: 'early' });
      await vi.waitUntil(
        () => {
          log({ level: 'info', message: 'late' });
          return logsHeard(stage).filter(isLate).length >= 2;
        },
        { interval: 2, timeout: 5000 },
      );
    });
    expect(reply.isError).toBeFalsy();
  });

  // Last, because an older client's level holds for the rest of its session.
  test('the client chooses the lowest level that it hears', async () => {
    const { client } = stage.agent;
    stage.app.action('act').handler((_input, { log }) => {
      log({ level: 'info', message: 'quiet' });
      log({ level: 'error', message: 'loud' });
    });
    await stage.pair();
    if (stage.era === 'legacy') {
      await client.setLoggingLevel('warning');
      await stage.call('act');
    } else {
      await client.callTool({ name: 'shop__act' });
      const _meta = { 'io.modelcontextprotocol/logLevel': 'warning' };
      await client.callTool({ name: 'shop__act', _meta });
    }
    await expect.poll(() => logsHeard(stage)).toMatchObject([{ data: 'loud' }]);
  });
});

inEveryClient({}, (stage) => {
  test('logs below the level do not use up the turns of those above it', async () => {
    const { app, agent, era } = stage;
    app.action('act').handler((_input, { log }) => {
      for (let line = 0; line < 30; line++) log({ level: 'debug', message: 'Detail' });
      log({ level: 'error', message: 'Broken' });
    });
    await stage.pair();
    if (era === 'legacy') await agent.client.setLoggingLevel('error');
    const _meta = era === 'modern' ? { 'io.modelcontextprotocol/logLevel': 'error' } : {};
    await agent.client.callTool({ name: 'shop__act', _meta });
    await expect
      .poll(() => agent.heard('message'))
      .toMatchObject([{ level: 'error', data: 'Broken' }]);
  });
});
