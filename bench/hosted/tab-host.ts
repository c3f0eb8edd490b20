import { setTimeout as delay } from 'node:timers/promises';
import { ServerTesseronClient } from '@tesseron/server';
import { z } from 'zod';
import { Login, type Tokens } from '../../e2e/hosted/support/login.js';
import { serveCommands } from '../app-process.js';
import { storeInMemory } from '../remembered.js';

// The process of the tabs, which are real SDK apps. It records what really ran, and for whom.

const order = z.object({ call: z.number(), user: z.number(), workMs: z.number().optional() });
export type Order = z.infer<typeof order>;

export interface NewUser {
  user: number;
  appsUrl: string;
  /** The node that serves the login. */
  nodeUrl: string;
  /** With none, the user is known by a browser's key. */
  userToken: string | undefined;
}

const ran = new Set<number>();
const faults = { twice: [] as number[], astray: [] as number[] };
const apps: ServerTesseronClient[] = [];
const logins = new Map<number, { login: Login; tokens: Tokens }>();

/** Every user's app has the same id, so a call that strayed would find an action to run. */
function createApp(user: number): ServerTesseronClient {
  const app = new ServerTesseronClient().app({ id: 'bench', name: 'Benchmark' });
  app
    .action('echo')
    .describe('Returns its input')
    .input(z.object({ text: z.string() }))
    .handler((value) => value);
  app
    .action('record')
    .describe('Records that it ran')
    .input(order)
    // Longer than the run, so that no timeout hides a call that hung.
    .timeout({ ms: 3_600_000 })
    .handler(async ({ call, user: meant, workMs }) => {
      if (meant !== user) faults.astray.push(call);
      if (ran.has(call)) faults.twice.push(call);
      ran.add(call);
      if (workMs) await delay(workMs);
      return { call, user };
    });
  apps.push(app);
  return app;
}

const commands = {
  /** Opens a tab and approves an agent in it, by the whole OAuth flow. Gives the access token. */
  async pair({ user, appsUrl, nodeUrl, userToken }: NewUser): Promise<string> {
    const app = createApp(user);
    await app.connect(appsUrl, { userToken: () => userToken ?? null, remember: storeInMemory() });
    const login = new Login(() => nodeUrl);
    const tokens = await login.approveIn(app);
    logins.set(user, { login, tokens });
    return tokens.access_token;
  },
  /** For a local gateway. Gives the claim code. */
  async openLocal(url: string): Promise<string | undefined> {
    return (await createApp(0).connect(url)).claimCode;
  },
  async canRefresh(user: number): Promise<boolean> {
    const kept = logins.get(user);
    const response = await kept?.login.refresh(kept.tokens);
    await response?.text();
    return !!response?.ok;
  },
  /** The tabs that are connected, and list an agent. */
  countPaired: (): number =>
    apps
      .map((app) => app.getState())
      .filter(({ status, hosted }) => status === 'open' && hosted?.agents.length).length,
  thatRan: (calls: number[]): number[] => calls.filter((call) => ran.has(call)),
  faults: (): typeof faults => faults,
};
export type Commands = typeof commands;

serveCommands(commands);
