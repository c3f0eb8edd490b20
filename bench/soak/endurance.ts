import { setTimeout as delay } from 'node:timers/promises';
import type { Census } from './census.js';
import { Fleet } from './fleet.js';
import { censusOf, holdsPort, memoryOf } from './gateways.js';
import { check, checkZero, figure, heading, mib } from './report.js';
import { seededRandom, Traffic } from './traffic.js';

export interface Plan {
  apps: number;
  calls: number;
  kills: number;
  seed: number;
}

const STEADY_ROUNDS = 5;
const FLAT_WITHIN_BYTES = 2 ** 20;
// A liveness ticker stops at its first idle tick.
const WIND_DOWN_MS = 15_000;
const PROCESSES = ['holder', 'joined gateway 1', 'joined gateway 2', 'apps'];

/** The gateways in the order of `PROCESSES`. */
const byRole = ({ agents }: Fleet): Fleet['agents'] =>
  agents.sort((one, other) => Number(holdsPort(other)) - Number(holdsPort(one)));

const heaps = (fleet: Fleet): Promise<number[]> =>
  Promise.all([
    ...byRole(fleet).map(async (agent) => (await memoryOf(agent)).heap),
    fleet.apps('heap'),
  ]);

const censuses = (fleet: Fleet): Promise<Census[]> =>
  Promise.all([...byRole(fleet).map(censusOf), fleet.apps('census')]);

/** `total` in `parts` whole numbers. */
const split = (total: number, parts: number): number[] =>
  Array.from({ length: parts }, (_, part) => Math.floor((total + part) / parts));

/** Kills the holder, and resolves to the time until every other agent's app has answered a call. */
async function failOver(fleet: Fleet): Promise<number> {
  const killedAt = performance.now();
  const slot = await fleet.killHolder();
  await Promise.all(
    fleet.indexes.map((app) => {
      const agent = fleet.agentOf(app);
      return agent?.call(`${fleet.idOf(app)}__read`, { call: -1, app, agent: agent.name });
    }),
  );
  const recoveredMs = performance.now() - killedAt;
  await fleet.refill(slot);
  return Math.round(recoveredMs);
}

async function checkCalls(fleet: Fleet, { outcomes, deniedWrites }: Traffic): Promise<void> {
  let tally = await fleet.apps('tally');
  for (let waited = 0; tally.handlers && waited < WIND_DOWN_MS; waited += 100) {
    await delay(100);
    tally = await fleet.apps('tally');
  }
  figure('socket drops', tally.drops);
  figure('succeeded', outcomes.succeeded);
  figure('cancelled', outcomes.cancelled);
  figure('writes cut off: "may or may not"', outcomes.uncertain);
  figure('failed: nothing was changed', outcomes.notRun);
  figure('ended with their own gateway', outcomes.agentKilled);
  checkZero('hung', outcomes.hung);
  checkZero('ran twice', tally.ranTwice);
  checkZero('reached the wrong app', tally.wrongApp + outcomes.crossed);
  checkZero('ran, though the agent was told not', await fleet.apps('countRun', deniedWrites));
  checkZero('failed in another way', outcomes.unexpected);
  checkZero('handlers that never ended', tally.handlers);
  checkZero('pairings lost by a living agent', tally.codesShown - fleet.claims);
}

function checkHeaps(rounds: number[][]): void {
  heading('Heap after collection, in MiB, after each steady round');
  for (const [index, name] of PROCESSES.entries()) {
    const series = rounds.map((round) => round[index] ?? Number.NaN);
    const growth = (series.at(-1) ?? Number.NaN) - (series[0] ?? Number.NaN);
    check(name, series.map(mib).join('  '), growth < FLAT_WITHIN_BYTES);
  }
}

async function checkNothingLeft(fleet: Fleet, before: Census[]): Promise<void> {
  await fleet.apps('leave');
  const deadline = performance.now() + WIND_DOWN_MS;
  const isClean = (census: Census, index: number): boolean =>
    Object.entries(census).every(
      ([kind, count]) => count <= (before[index]?.[kind as keyof Census] ?? 0),
    );
  let after = await censuses(fleet);
  while (!after.every(isClean) && performance.now() < deadline)
    after = await delay(500).then(() => censuses(fleet));

  heading('Timers, handles and listeners: before the first app, and after the last');
  const shown = (census: Census | undefined): string => Object.values(census ?? {}).join(', ');
  for (const [index, census] of after.entries()) {
    check(
      `${PROCESSES[index]}`,
      `${shown(before[index])}  ->  ${shown(census)}`,
      isClean(census, index),
    );
  }
}

/**
 * The kills fall in the first half of the calls, one in each round. A kill resets a heap, so the
 * second half, with drops and cancels only, is where heaps are compared.
 */
export async function runEndurance(
  { apps, calls, kills, seed }: Plan,
  port: number,
): Promise<void> {
  const fleet = new Fleet(port, apps);
  try {
    await fleet.startGateways();
    const before = await censuses(fleet);
    await fleet.startApps(calls);
    const random = seededRandom(seed);
    const traffic = new Traffic(fleet, random);
    const stormyCalls = kills && Math.floor(calls / 2);

    const recoveries: number[] = [];
    for (const count of split(stormyCalls, kills)) {
      await traffic.run(count, Math.floor(random() * count), async () => {
        recoveries.push(await failOver(fleet));
      });
    }
    const rounds: number[][] = [];
    for (const count of split(calls - stormyCalls, STEADY_ROUNDS)) {
      await traffic.run(count);
      await fleet.apps('settle');
      rounds.push(await heaps(fleet));
    }

    heading(`${calls} calls to ${apps} apps through three gateways`);
    figure('kills of the holder', recoveries.length);
    figure('ms until all other apps answered again', recoveries.sort((a, b) => a - b).join('  '));
    await checkCalls(fleet, traffic);
    checkHeaps(rounds);
    await checkNothingLeft(fleet, before);
  } finally {
    await fleet.close();
  }
}
