import { parseArgs } from 'node:util';
import { messageOf } from '@tesseron/core/internal';
import { freePort } from '../../e2e/support/ports.js';
import { type Plan, runEndurance } from './endurance.js';
import { runGuards } from './guards.js';
import { runRestarts } from './restarts.js';

const USAGE = 'Usage: npm run soak -- [--apps N] [--calls N] [--kills N] [--seed N]';
const DEFAULTS: Plan = { apps: 200, calls: 200_000, kills: 10, seed: 1 };
// All the apps start unclaimed, and the gateway admits 1 000 such.
const RANGES = {
  apps: [3, 1000],
  calls: [1000, 1e8],
  kills: [0, 500],
  seed: [0, 2 ** 32 - 1],
} as const;

function readPlan(): Plan {
  const names = Object.keys(DEFAULTS) as (keyof Plan)[];
  const options = Object.fromEntries(names.map((name) => [name, { type: 'string' } as const]));
  const { values } = parseArgs({ options });
  const plan = { ...DEFAULTS };
  for (const name of names) {
    const [min, max] = RANGES[name];
    plan[name] = Number(values[name] ?? plan[name]);
    if (Number.isInteger(plan[name]) && plan[name] >= min && plan[name] <= max) continue;
    throw new Error(`--${name} takes a whole number from ${min} to ${max}.`);
  }
  return plan;
}

/** The gateways and the apps' process exit when this one does. */
function giveUp(message: string, exitCode: number): never {
  console.error(message);
  process.exit(exitCode);
}

let plan: Plan;
try {
  plan = readPlan();
} catch (error) {
  giveUp(`${messageOf(error)}\n${USAGE}`, 2);
}

const limitMs = Math.min(300_000 + 10 * plan.calls + 30_000 * plan.kills, 2 ** 31 - 1);
setTimeout(giveUp, limitMs, `The soak did not end within ${limitMs / 1000} s.`, 1).unref();

console.log(`Soak with seed ${plan.seed}, on Node ${process.versions.node}`);
await runEndurance(plan, await freePort());
await runRestarts(plan, await freePort());
await runGuards(await freePort());
console.log(`\n${process.exitCode ? 'FAILED' : 'Passed'} in ${Math.round(process.uptime())} s.`);
