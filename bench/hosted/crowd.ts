import { setTimeout as delay } from 'node:timers/promises';
import type { HostedNode } from '../../e2e/hosted/support/hosted-node.js';
import type { RedisServer } from '../../e2e/hosted/support/redis.js';
import { REVISIONS } from '../driver.js';
import { residentMiB } from '../processes.js';
import { inLanes } from '../rounds.js';
import { memoryOf } from '../soak/gateways.js';
import { callTimes } from './call-times.js';
import { Deployment, startRedis, startTabs } from './deployment.js';
import { HttpDriver } from './http-driver.js';
import { grouped, type Line, timesLine, verdict } from './table.js';

const TARGET_KB = 50;
const LANES = 16;
const MAX_IN_USE = 500;
/** For idle HTTP connections to close. */
const SETTLE_MS = 6000;

/** In bytes. */
type Memory = Record<'resident' | 'heap' | 'redis', number>;

async function memoryNow(node: HostedNode, redis: RedisServer): Promise<Memory> {
  await delay(SETTLE_MS);
  // Before the collection, which a node in service does not get on request.
  const resident = residentMiB(node.process.child) * 2 ** 20;
  const { heap } = await memoryOf({ gateway: node.process });
  const info = await redis.ask((client) => client.info('memory'));
  return { resident, heap, redis: Number(/^used_memory:(\d+)/m.exec(info)?.[1]) };
}

const kilobytesEach = (count: number, before: Memory, after: Memory, kind: keyof Memory): number =>
  Number(((after[kind] - before[kind]) / count / 1000).toFixed(1));

/** What many tabs cost one node: memory while idle, time in another's call, and memory in use. */
export async function* withManyTabs(plan: { tabs: number; rounds: number }): AsyncGenerator<Line> {
  const redis = await startRedis();
  const crowded = await Deployment.start(1, redis);
  const node = crowded.node(0);
  const crowd = startTabs();
  const many = `${grouped(plan.tabs)} idle paired tabs`;

  const empty = await memoryNow(node, redis);
  const tokens: string[] = [];
  await inLanes(plan.tabs, LANES, async () => tokens.push((await crowded.pair(crowd)).token));
  const idle = await memoryNow(node, redis);
  const paired = await crowd.ask('countPaired');
  if (paired !== plan.tabs) throw new Error(`Only ${paired} of ${plan.tabs} tabs are paired.`);
  const each = (kind: keyof Memory): number => kilobytesEach(plan.tabs, empty, idle, kind);
  yield [
    `Memory for each of ${many}`,
    `${each('resident')} kB resident, ${each('heap')} kB of heap`,
    verdict(`at most ${TARGET_KB} kB`, each('resident') <= TARGET_KB),
  ];
  yield ["Redis's memory for each of their users", `${each('redis')} kB`];

  // The tabs that are called have a process of their own, so that only the nodes differ.
  const called = startTabs();
  const alone = await Deployment.start(1, await startRedis());
  for (const revision of REVISIONS) {
    const drivers = [await alone.place(called, revision), await crowded.place(called, revision)];
    const times = await callTimes(drivers, plan.rounds);
    yield timesLine(`A call with ${many}, against none, ${revision}`, 1.2, times);
  }

  const count = Math.min(MAX_IN_USE, Math.floor(plan.tabs / REVISIONS.length));
  let before = await memoryNow(node, redis);
  for (const revision of REVISIONS) {
    await inLanes(count, LANES, async () => {
      const driver = new HttpDriver(`${tokens.pop()}`, revision, () => node.port);
      await driver.initialize();
      await driver.echo();
    });
    const after = await memoryNow(node, redis);
    const heap = kilobytesEach(count, before, after, 'heap');
    yield [`More for each of ${count} grants in use, ${revision}`, `${heap} kB of heap`];
    before = after;
  }
}
