import { freePort } from '../../e2e/support/ports.js';
import { readPlan } from '../plan.js';
import { type Plan, runEndurance } from './endurance.js';
import { runGuards } from './guards.js';
import { runRestarts } from './restarts.js';

const plan: Plan = readPlan('soak', {
  // All the apps start unclaimed, and the gateway admits 1 000 such.
  apps: [200, 3, 1000],
  calls: [200_000, 1000, 1e8],
  kills: [10, 0, 500],
  seed: [1, 0, 2 ** 32 - 1],
});

const limitMs = Math.min(300_000 + 10 * plan.calls + 30_000 * plan.kills, 2 ** 31 - 1);
setTimeout(() => {
  console.error(`The soak did not end within ${limitMs / 1000} s.`);
  // The gateways and the apps' process exit when this one does.
  process.exit(1);
}, limitMs).unref();

console.log(`Soak with seed ${plan.seed}, on Node ${process.versions.node}`);
await runEndurance(plan, await freePort());
await runRestarts(plan, await freePort());
await runGuards(await freePort());
console.log(`\n${process.exitCode ? 'FAILED' : 'Passed'} in ${Math.round(process.uptime())} s.`);
