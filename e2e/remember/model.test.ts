import fc from 'fast-check';
import { expect, test } from 'vitest';
import { settingsFromOptions } from '../../packages/mcp/src/settings/resolve.js';
import { TrustFiles } from '../../packages/mcp/src/trust/trust-files.js';
import { eventually, memoryStore, reaches, useHome } from './home.js';

// For other histories: MODEL_SEEDS=3,4,5 npx vitest run e2e/remember/model
const { MODEL_SEEDS = '1,2' } = process.env;

const PROGRAMS = ['claude', 'codex'];
const WEIGHTS = { start: 3, stop: 2, open: 2, close: 1, claim: 4, forgetThere: 1, forgetHere: 1 };
const names = Object.entries(WEIGHTS).flatMap(([name, weight]) => Array(weight).fill(name));
const step = fc.tuple(fc.noBias(fc.constantFrom(...names)), fc.noBias(fc.nat(1000)));

/** One store for every tab, as in a browser profile. */
function profileStore() {
  const store = memoryStore({ isAsync: false });
  const listeners = new Set();
  const { save } = store;
  return Object.assign(store, {
    save(record) {
      save(record);
      for (const listener of listeners) setImmediate(listener);
    },
    subscribe: (listener) => listeners.add(listener) && (() => listeners.delete(listener)),
  });
}

const take = (items, number) => items.splice(number % items.length, 1)[0];

/** The labels of the tabs that answer this agent. */
async function reachedBy({ agent }) {
  const { apps } = (await agent.call('tesseron__list_actions')).value;
  const present = apps.filter(({ status }) => !status);
  const replies = await Promise.all(present.map(({ app_id }) => agent.call(`${app_id}__who`)));
  return replies.map(({ text }) => text).sort();
}

test.each(MODEL_SEEDS.split(',').map(Number))(
  'history %i: through restarts and forgetting, a window reaches every tab if its program is remembered, and otherwise none',
  async (seed) => {
    const home = await useHome();
    const store = profileStore();
    const files = new TrustFiles(settingsFromOptions({ stateDir: home.stateDir }), expect.fail);
    const [windows, tabs] = [[], []];
    const remembered = new Set();
    let opened = 0;

    const steps = {
      async start(number) {
        if (windows.length === 3) return;
        const program = PROGRAMS[number % 2];
        windows.push({ program, agent: await home.agent(program) });
      },
      stop: (number) => take(windows, number)?.agent.close(),
      open() {
        const label = `tab ${opened++}`;
        if (tabs.length === 3) return;
        const app = home.app(label);
        app.connect(home.url, { remember: store, reconnect: true }).catch(() => {});
        tabs.push({ label, app });
      },
      close: (number) => take(tabs, number)?.app.disconnect({ keep: true }),
      async claim(number) {
        const window = windows.find(({ program }) => !remembered.has(program));
        const app = tabs[number % tabs.length]?.app;
        if (!window || !app) return;
        await eventually(async () => {
          const { spareCode, claimCode } = app.getState();
          expect((await window.agent.claim(spareCode ?? claimCode)).isError).toBeFalsy();
        });
        await reaches(app, (state) => state.remembered?.some(({ id }) => id === window.program));
        remembered.add(window.program);
      },
      forgetThere(number) {
        const program = PROGRAMS[number % 2];
        for (const trust of files.all()) if (trust.agent.id === program) files.forget(trust);
        remembered.delete(program);
      },
      async forgetHere(number) {
        if (!tabs.length) return;
        await take(tabs, number).app.disconnect();
        remembered.clear();
      },
    };

    let reached = 0;
    for (const [index, [name, number]] of fc.sample(step, { seed, numRuns: 40 }).entries()) {
      await steps[name](number);
      for (const { app } of tabs) app.reconnectNow();
      for (const window of windows) {
        const expected = remembered.has(window.program)
          ? tabs.map(({ label }) => label).sort()
          : [];
        reached += expected.length;
        await eventually(async () =>
          expect(await reachedBy(window), `step ${index}: ${name}`).toEqual(expected),
        );
      }
    }
    expect(reached).toBeGreaterThan(0);
  },
);
