import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { REGISTRY } from '@tesseron/core/internal';
import type { ActionContext } from '@tesseron/server';
import { z } from 'zod';
import { FlakyApp } from '../../e2e/support/flaky-app.js';
import { serveCommands } from '../app-process.js';
import { heapAfterCollection, takeCensus } from './census.js';

// The process of the soak's apps. It counts what really ran, whatever the agents were told.

const order = z.object({
  call: z.number(),
  /** Whom the call is meant for, and who makes it. */
  app: z.number(),
  agent: z.string(),
  workMs: z.number().optional(),
  /** The app drops its socket during the call, and stays away this long. */
  awayMs: z.number().optional(),
  untilCancelled: z.boolean().optional(),
});
export type Order = z.infer<typeof order>;

const apps: FlakyApp[] = [];
const tally = { ranTwice: 0, wrongApp: 0, drops: 0, handlers: 0, subscriptions: 0, codesShown: 0 };
let runs = new Uint8Array();

function createApp(index: number, id: string): FlakyApp {
  const app = new FlakyApp().app({ id, name: `App ${index}` });
  let changed: ((call: number) => void) | undefined;
  let lastCode: string | undefined;

  const run = async (given: Order, ctx: ActionContext, writes: boolean): Promise<object> => {
    const { call, workMs, awayMs } = given;
    if (given.app !== index || given.agent !== app.getState().agent?.name) tally.wrongApp++;
    const isRepeat = runs[call] === 1;
    runs[call] = 1;
    if (writes && isRepeat) tally.ranTwice++;
    if (writes) changed?.(call);
    if (awayMs !== undefined && !isRepeat) {
      tally.drops++;
      app.goOffline();
      setTimeout(() => app.goOnline(), awayMs);
    }
    tally.handlers++;
    if (workMs) {
      ctx.progress({ percent: 50 });
      await delay(workMs);
    }
    if (given.untilCancelled && !ctx.signal.aborted) await once(ctx.signal, 'abort');
    tally.handlers--;
    return { call, app: index };
  };

  for (const name of ['read', 'write']) {
    app
      .action(name)
      .input(order)
      .annotate({ readOnly: name === 'read' })
      // Longer than the run, so that no timeout hides a call that hung or a cancel that was lost.
      .timeout({ ms: 3_600_000 })
      .handler((given, ctx) => run(given, ctx, name === 'write'));
  }
  app.resource('last').subscribe((emit) => {
    tally.subscriptions++;
    changed = emit;
    return () => void tally.subscriptions--;
  });
  app.subscribe(({ claimCode }) => {
    if (claimCode && claimCode !== lastCode) tally.codesShown++;
    lastCode = claimCode ?? lastCode;
  });
  return app;
}

const commands = {
  start({ url, ids, calls }: { url: string; ids: string[]; calls: number }): void {
    runs = new Uint8Array(calls);
    apps.push(...ids.map((id, index) => createApp(index, id)));
    for (const app of apps) void app.start(url);
  },
  async codeOf(index: number): Promise<string> {
    for (;;) {
      const code = apps[index]?.getState().claimCode;
      if (code) return code;
      await delay(20);
    }
  },
  /** Resolves once every app is connected, so that each has its goodbye heard. */
  async settle(): Promise<void> {
    while (apps.some((app) => app.getState().status !== 'open')) await delay(20);
  },
  async leave(): Promise<void> {
    await Promise.all(apps.map((app) => app.disconnect()));
  },
  countRun: (calls: number[]): number => calls.filter((call) => runs[call]).length,
  tally: (): typeof tally => tally,
  heap: heapAfterCollection,
  census(): ReturnType<typeof takeCensus> {
    const census = takeCensus();
    const catalogs = apps.flatMap(({ [REGISTRY]: { actions, resources } }) => [actions, resources]);
    census.listeners +=
      tally.subscriptions + catalogs.flatMap(({ changed }) => changed.entries).length;
    return census;
  },
};
export type Commands = typeof commands;

serveCommands(commands);
