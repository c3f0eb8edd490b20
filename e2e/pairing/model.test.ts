import fc from 'fast-check';
import { expect, test } from 'vitest';
import { useAgent } from '../support/fixtures.js';
import { freePort } from '../support/ports.js';
import { World } from './support/world.js';

// For other histories: MODEL_SEEDS=3,4,5 npx vitest run e2e/pairing/model
const { MODEL_SEEDS = '1,2' } = process.env;

const WEIGHTS = { connect: 4, claim: 5, call: 20, finish: 2, drop: 5, resume: 5 };
const choice = fc.noBias(fc.nat(1000));
const step = fc.tuple(
  fc.noBias(
    fc.constantFrom(...Object.entries(WEIGHTS).flatMap(([name, n]) => Array(n).fill(name))),
  ),
  choice,
  choice,
);
// A failover costs a new process, so each history has a fixed number.
const STEPS_BETWEEN_FAILOVERS = 70;

test.each(MODEL_SEEDS.split(',').map(Number))(
  'history %i: every call settles, no write runs twice, and no agent reaches an app that it did not claim',
  async (seed) => {
    const port = await freePort();
    const world = new World(await Promise.all([1, 2, 3].map(() => useAgent({ port }))));
    for (const [index, [name, ...choices]] of fc.sample(step, { seed, numRuns: 330 }).entries()) {
      await world[(index + 1) % STEPS_BETWEEN_FAILOVERS ? name : 'failover'](...choices);
    }
    while (world.liveTabs.some(({ online }) => !online)) await world.resume(0);
    for (const { release } of world.calls) release.resolve();

    let succeeded = 0;
    for (const [index, call] of world.calls.entries()) {
      const { agent, action, target, ranIn, undisturbed } = call;
      const reply = await call.reply;
      const context = `call ${index} (${action}): ${reply?.text}`;
      expect(
        ranIn.every(({ owner }) => owner === agent),
        context,
      ).toBe(true);
      if (target)
        expect(
          ranIn.every((tab) => tab === target),
          context,
        ).toBe(true);
      if (action === 'write') expect(ranIn.length, context).toBeLessThanOrEqual(1);
      if (undisturbed) expect(reply?.isError, context).toBeFalsy();
      if (!reply) continue;
      if (!reply.isError) {
        succeeded++;
        expect(reply.value, context).toBe(world.tabs.indexOf(ranIn[0]));
      } else if (action === 'write' && ranIn.length) {
        expect(reply.text, context).toContain('may or may not');
      }
    }
    expect(succeeded).toBeGreaterThan(world.calls.length / 3);
    expect(succeeded).toBeLessThan(world.calls.length);
  },
);
