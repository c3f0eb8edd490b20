import { setTimeout as delay } from 'node:timers/promises';
import type { HostedNode } from '../../e2e/hosted/support/hosted-node.js';
import { Nginx } from '../../e2e/hosted/support/nginx.js';
import type { RedisServer } from '../../e2e/hosted/support/redis.js';
import { REVISIONS, type Revision } from '../driver.js';
import { inLanes, timed } from '../rounds.js';
import { seededRandom } from '../soak/traffic.js';
import { Deployment, startRedis, startTabs, type Tabs } from './deployment.js';
import { HttpDriver } from './http-driver.js';
import { stopLater } from './started.js';
import { grouped, type Line, verdict } from './table.js';
import { Traffic, type User } from './traffic.js';

const NODES = 3;
const IN_FLIGHT = 64;
const PAIRING_LANES = 16;
const REDIS_AWAY_MS = 1000;
const TARGET_SECONDS = 10;

export type SoakPlan = Record<'users' | 'calls' | 'kills' | 'seed', number>;

/** Kills nodes and Redis, and notes how many seconds pass until every user has answered again. */
class Faults {
  readonly afterKills: number[] = [];
  afterRedis = NaN;

  /** @param serving The nodes that get requests. */
  constructor(
    private readonly serving: HostedNode[],
    private readonly redis: RedisServer,
    private readonly traffic: Traffic,
  ) {}

  /** It starts again only afterwards, so that the others must do without it. */
  async killNode(): Promise<void> {
    // A balancer passes over a node that refuses connections.
    const node = this.serving.shift() as HostedNode;
    this.afterKills.push(await this.#untilAllAnswer(() => node.kill()));
    await node.run();
    this.serving.push(node);
  }

  async restartRedis(): Promise<void> {
    this.afterRedis = await this.#untilAllAnswer(async () => {
      await this.redis.kill();
      await delay(REDIS_AWAY_MS);
      await this.redis.run();
    });
  }

  async #untilAllAnswer(fault: () => Promise<void>): Promise<number> {
    return (await timed(() => fault().then(() => this.traffic.hearFromAll()))) / 1000;
  }
}

/** The faults are spread evenly over the calls, which go on until the last has passed. */
async function callThroughFaults(plan: SoakPlan, traffic: Traffic, faults: Faults): Promise<void> {
  const events = Array.from({ length: plan.kills }, () => () => faults.killNode());
  events.splice(Math.ceil(plan.kills / 2), 0, () => faults.restartRedis());
  const untilMade = async (calls: number): Promise<void> => {
    while (traffic.made < calls) await delay(10);
  };
  let isOver = false;
  const calling = Array.from({ length: IN_FLIGHT }, async () => {
    while (!isOver) await traffic.callAnyone();
  });
  try {
    for (const [at, event] of events.entries()) {
      await untilMade((plan.calls * (at + 1)) / (events.length + 1));
      await event();
    }
    await untilMade(plan.calls);
  } finally {
    isOver = true;
    await Promise.all(calling);
  }
}

/** Any that is not zero makes the exit code 1. */
function zeros(figure: string, counts: number[]): Line {
  const isClean = counts.every((count) => count === 0);
  if (!isClean) process.exitCode = 1;
  return [figure, counts.join(', '), verdict('0', isClean)];
}

function recovery(figure: string, seconds: number[]): Line {
  const range = new Set([Math.min(...seconds), Math.max(...seconds)].map((s) => s.toFixed(1)));
  const isInTime = seconds.every((each) => each <= TARGET_SECONDS);
  return [figure, `${[...range].join(' to ')} s`, verdict(`at most ${TARGET_SECONDS} s`, isInTime)];
}

async function* checks(traffic: Traffic, tabs: Tabs): AsyncGenerator<Line> {
  const { succeeded, uncertain, notRun, hung, crossed, unexpected } = traffic.outcomes;
  const { twice, astray } = await tabs.ask('faults');
  const ranAnyway = await tabs.ask('thatRan', traffic.denied);
  for (const [what, calls] of Object.entries({ 'Ran twice': twice, 'Ran anyway': ranAnyway })) {
    const resent = calls.filter((call) => traffic.resent.has(call)).length;
    if (calls.length) console.error(`${what}: ${calls.slice(0, 20)}. ${resent} were sent again.`);
  }
  const told = [succeeded, uncertain, notRun].map(grouped).join(', ');
  yield ['Calls that succeeded, may have run, and were said not to have', told];
  yield ['Broken requests that the client sent again', grouped(traffic.resent.size)];
  yield zeros('Calls that hung, ran twice, and went astray', [
    hung,
    twice.length,
    astray.length + crossed,
  ]);
  yield zeros('Calls that ran though said not to, and other errors', [
    ranAnyway.length,
    unexpected,
  ]);
  yield zeros('Grants lost', [traffic.lost.size]);
}

export async function* soak(plan: SoakPlan): AsyncGenerator<Line> {
  const random = seededRandom(plan.seed);
  const tabs = startTabs();
  const redis = await startRedis();
  const nginx = stopLater(await Nginx.reserve());
  const deployment = await Deployment.start(NODES, redis, nginx.url);
  await nginx.run(deployment.nodes);
  const serving = [...deployment.nodes];
  const anyPort = (): number => (serving[Math.floor(random() * serving.length)] as HostedNode).port;

  const users: User[] = [];
  await inLanes(plan.users, PAIRING_LANES, async (index) => {
    const isSignedIn = index % 4 < 2;
    const { user, token } = await deployment.pair(tabs, { appsUrl: nginx.appsUrl, isSignedIn });
    const driver = new HttpDriver(token, REVISIONS[index % 2] as Revision, anyPort);
    await driver.initialize();
    users.push({ user, driver });
  });

  const traffic = new Traffic(users, random);
  const faults = new Faults(serving, redis, traffic);
  const ms = await timed(() => callThroughFaults(plan, traffic, faults));
  const made = `${grouped(traffic.made)} calls in ${Math.round(ms / 1000)} s`;
  await traffic.hearFromAll();
  await inLanes(users.length, PAIRING_LANES, async (index) => {
    const { user } = users[index] as User;
    if (!(await tabs.ask('canRefresh', user))) traffic.lost.add(user);
  });

  const size = `${NODES} nodes, ${grouped(plan.users)} users, ${plan.kills} kills`;
  yield [`Soak: ${size} and a Redis restart`, made];
  yield* checks(traffic, tabs);
  yield recovery('From the kill of a node until all users have answered', faults.afterKills);
  yield recovery('The same for Redis, which is away for a second', [faults.afterRedis]);
}
