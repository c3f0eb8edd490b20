import type { ServerTesseronClient } from '@tesseron/server';
import { afterAll, beforeAll, describe } from 'vitest';
import type { Driver, Start } from '../drivers/driver.js';
import { CHOSEN } from '../drivers/index.js';
import type { Conversation } from './conversation.js';
import { Home, type HomeOptions, TRANSPORTS } from './home.js';

interface Options extends Omit<HomeOptions, 'transport'>, Partial<Pick<Start, 'allowsTools'>> {
  /** By default, all. */
  agents?: string[];
  transports?: readonly (typeof TRANSPORTS)[number][];
}

/** What the tests of one conversation share. */
export class Run {
  home!: Home;
  conversation!: Conversation;
  readonly apps: ServerTesseronClient[] = [];

  constructor(
    readonly driver: Driver,
    readonly transport: (typeof TRANSPORTS)[number],
  ) {}

  /** Connects an app, and has the model claim it. Resolves to what the model is sent. */
  async claim(app: ServerTesseronClient): Promise<string> {
    this.apps.push(app);
    const welcome = await app.connect(this.home.url, { reconnect: true });
    return this.conversation.call('tesseron__claim_session', { code: welcome.claimCode });
  }

  /** Calls an action of the lab through the generic tool. */
  invoke(action: string, args?: object): Promise<string> {
    return this.conversation.call('tesseron__invoke_action', { app_id: 'lab', action, args });
  }

  /** The same, and then does what each notice says. */
  follow(action: string, args?: object): Promise<string[]> {
    return this.conversation.follow('tesseron__invoke_action', { app_id: 'lab', action, args });
  }
}

/**
 * Defines tests for each agent and transport. A start is costly, so they are the steps of one
 * conversation, in order. The conversations run side by side.
 */
export function inEachAgent(options: Options, defineTests: (run: Run) => void): void {
  const { agents, transports = TRANSPORTS, allowsTools = true } = options;
  const runs = CHOSEN.filter(({ name }) => agents?.includes(name) ?? true).flatMap((driver) =>
    transports.map((transport) => new Run(driver, transport)),
  );
  for (const run of runs) {
    describe.concurrent(run.driver.name, () => {
      describe.sequential(run.transport, () => {
        beforeAll(async () => {
          run.home = await Home.create(run.driver, { ...options, transport: run.transport });
          run.conversation = await run.home.start({ allowsTools });
        });
        afterAll(async () => {
          await Promise.all(run.apps.map((app) => app.disconnect()));
          await run.conversation?.end();
          await run.home?.close();
        });
        defineTests(run);
      });
    });
  }
}
