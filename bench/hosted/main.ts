import { readPlan } from '../plan.js';
import { MACHINE } from '../rows.js';
import { acrossNodes, againstLocal } from './call-times.js';
import { withManyTabs } from './crowd.js';
import { redisCommands } from './redis-commands.js';
import { soak } from './soak.js';
import { lastLogged, stopStarted } from './started.js';
import { printHead, printLine } from './table.js';

const PARTS = {
  tabs: withManyTabs,
  local: againstLocal,
  nodes: acrossNodes,
  redis: redisCommands,
  soak,
};

const plan = readPlan(
  'bench:hosted',
  {
    // A process needs an open file for each.
    tabs: [10_000, 2, 19_000],
    rounds: [21, 1, 1000],
    users: [1000, 4, 5000],
    calls: [200_000, 100, 5_000_000],
    kills: [6, 1, 100],
    seed: [1, 0, 2 ** 32 - 1],
  },
  Object.keys(PARTS),
);

function giveUp(message: string): void {
  console.error(message);
  void stopStarted().finally(() => process.exit(1));
}

const limitMs =
  300_000 +
  60 * (plan.tabs + plan.users) +
  10_000 * plan.rounds +
  10 * plan.calls +
  60_000 * plan.kills;
setTimeout(giveUp, limitMs, `The benchmark did not end within ${limitMs / 1000} s.`).unref();
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => giveUp('Interrupted.'));

console.log(`${MACHINE}, seed ${plan.seed}\n`);
printHead();
for (const name of plan.parts) {
  try {
    for await (const line of PARTS[name as keyof typeof PARTS](plan)) printLine(line);
  } catch (error) {
    console.error(`The part "${name}" failed.`, error, `\n${lastLogged()}`);
    process.exitCode = 1;
  } finally {
    await stopStarted();
  }
}
console.log(`\n${process.exitCode ? 'FAILED' : 'Done'} in ${Math.round(process.uptime())} s.`);
