import { setTimeout as delay } from 'node:timers/promises';
import type { RedisServer } from '../../e2e/hosted/support/redis.js';
import { REVISIONS, type Revision } from '../driver.js';
import { inLanes, timed } from '../rounds.js';
import { Deployment, type Placement, startRedis, startTabs, TOGETHER } from './deployment.js';
import { type Line, verdict } from './table.js';

const NODE_COUNTS = [2, 4];
const CALLS = 160;
const IDLE_MS = 3000;
/** A manifest is stored a second after its tab has come. */
const SETTLE_MS = 1500;
/** Leases are renewed in bursts, so the idle rate does not cancel exactly. */
const TOLERANCE = 0.25;

const PLACEMENTS: Record<string, Placement> = {
  'all on one node': TOGETHER,
  'the tab on another': { tab: 1, owner: 0, request: 0 },
  'forwarded too': { tab: 1, owner: 0, request: 1 },
};

/** Counts the commands inside scripts too, as Redis does. */
function countCommands(
  redis: RedisServer,
  work: () => Promise<unknown>,
): Promise<{ commands: number; ms: number }> {
  return redis.ask(async (client) => {
    const total = async (): Promise<number> => {
      const stats = await client.info('commandstats');
      const counts = stats.matchAll(/^cmdstat_(?!info:).*?:calls=(\d+)/gm);
      return Array.from(counts).reduce((sum, [, calls]) => sum + Number(calls), 0);
    };
    const before = await total();
    const ms = await timed(work);
    return { commands: (await total()) - before, ms };
  });
}

/** Gives the function that measures each placement, and last the mean of them all. */
async function startCounting(nodes: number): Promise<(revision: Revision) => Promise<number[]>> {
  const tabs = startTabs();
  const redis = await startRedis();
  const deployment = await Deployment.start(nodes, redis);
  const idle = await countCommands(redis, () => delay(IDLE_MS));
  const forEachCall = async (call: (index: number) => Promise<unknown>): Promise<number> => {
    const { commands, ms } = await countCommands(redis, () => inLanes(CALLS, 1, call));
    return (commands - (ms * idle.commands) / idle.ms) / CALLS;
  };

  return async (revision) => {
    const placeAll = (all: Placement[]) =>
      Promise.all(all.map((where) => deployment.place(tabs, revision, where)));
    const fixed = await placeAll(Object.values(PLACEMENTS));
    const spread = await placeAll(deployment.nodes.map((_, tab) => ({ ...TOGETHER, tab })));
    for (const driver of spread) {
      let turn = 0;
      driver.nextPort = () => deployment.node(turn++).port;
    }
    await delay(SETTLE_MS);
    const counts: number[] = [];
    for (const driver of fixed) counts.push(await forEachCall(() => driver.echo()));
    return [...counts, await forEachCall(async (index) => spread[index % nodes]?.echo())];
  };
}

export async function* redisCommands(): AsyncGenerator<Line> {
  const counters = await Promise.all(NODE_COUNTS.map(startCounting));
  const names = Object.keys(PLACEMENTS);
  for (const revision of REVISIONS) {
    const [few = [], many = []] = await Promise.all(counters.map((count) => count(revision)));
    for (const [at, name] of [...names, 'round robin'].entries()) {
      const [two = NaN, four = NaN] = [few[at], many[at]];
      yield [
        `Redis commands for a call, ${name}, ${revision}`,
        `${two.toFixed(1)} with 2 nodes, ${four.toFixed(1)} with 4`,
        at < names.length ? verdict('the same', Math.abs(two - four) < TOLERANCE) : '',
      ];
    }
  }
}
