import { setTimeout as delay } from 'node:timers/promises';
import type { ServerTesseronClient } from '@tesseron/server';
import type { Agent } from '../../e2e/support/agent.js';
import { runCli } from '../../e2e/support/gateway-process.js';
import { isRemembered, smallApp, storeInMemory } from '../remembered.js';
import type { Plan } from './endurance.js';
import { STATE_FOLDER, startGateway } from './gateways.js';
import { checkZero, figure, heading } from './report.js';
import { seededRandom } from './traffic.js';

const MAX_APPS = 50;
const PROGRAM = 'remembering agent';

async function giveCode(agent: Agent, app: ServerTesseronClient): Promise<void> {
  while (app.getState().remembered || !app.getState().claimCode) await delay(20);
  const reply = await agent.claim(app.getState().claimCode);
  if (reply.isError) throw new Error(`A claim failed: ${reply.text}`);
  await isRemembered(app);
}

/** Two windows of one program are killed and started again, while apps restart and are forgotten. */
export async function runRestarts({ apps, kills, seed }: Plan, port: number): Promise<void> {
  const random = seededRandom(seed);
  const start = (): Promise<Agent> => startGateway(port, PROGRAM);
  const fleet = Array.from({ length: Math.min(apps, MAX_APPS) }, (_, index) => {
    const id = `kept${index}`;
    const remember = storeInMemory();
    const open = (): ServerTesseronClient => {
      const app = smallApp(id);
      app.connect(`ws://127.0.0.1:${port}`, { remember, reconnect: true }).catch(() => {});
      return app;
    };
    return { id, open, app: open() };
  });
  const anyApp = () => fleet[Math.floor(random() * fleet.length)] as (typeof fleet)[number];
  let windows = [await start(), await start()];
  const tally = { unlisted: 0, failed: 0, afterForgetting: 0, damaged: 0 };
  const firstCalls: number[] = [];

  try {
    for (const { app } of fleet) await giveCode(windows[0] as Agent, app);
    for (let round = 0; round < kills; round++) {
      // Up to a second, so that some kills meet a write to the store.
      await delay(random() * 1000);
      await Promise.all(windows.map(({ gateway }) => gateway.stop('SIGKILL')));
      const restarted = anyApp();
      await restarted.app.disconnect({ keep: true });
      restarted.app = restarted.open();

      windows = await Promise.all([start(), start()]);
      const startedAt = performance.now();
      for (const window of windows) {
        const tools = await window.toolNames();
        tally.unlisted += fleet.filter(({ id }) => !tools.includes(`${id}__act0`)).length;
        const replies = await Promise.all(fleet.map(({ id }) => window.call(`${id}__act0`)));
        tally.failed += replies.filter(({ text }, index) => text !== fleet[index]?.id).length;
        if (window.gateway.stderr.includes(' alone')) tally.damaged++;
      }
      firstCalls.push(Math.round(performance.now() - startedAt));

      const forgotten = anyApp();
      await runCli(['forget', forgotten.id, '--state-dir', STATE_FOLDER]);
      for (const window of windows) {
        if (!(await window.call(`${forgotten.id}__act0`)).isError) tally.afterForgetting++;
      }
      await giveCode(windows[round % 2] as Agent, forgotten.app);
    }
  } finally {
    await Promise.all(fleet.map(({ app }) => app.disconnect({ keep: true })));
    await Promise.all(windows.map((window) => window.close()));
  }

  heading(`${fleet.length} remembered apps and two windows, through ${kills} restarts`);
  figure('ms until every app answered both', firstCalls.sort((a, b) => a - b).join('  '));
  checkZero('missing from a first list', tally.unlisted);
  checkZero('first calls that failed or strayed', tally.failed);
  checkZero('calls that ran after forgetting', tally.afterForgetting);
  checkZero('damaged records', tally.damaged);
}
