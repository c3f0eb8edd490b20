import { TesseronErrorCode } from '@tesseron/core';
import type { Agent, CallOptions, Reply } from '../../e2e/support/agent.js';
import type { Order } from './app-host.js';
import type { Fleet } from './fleet.js';

const IN_FLIGHT = 64;
const SHARE = { writes: 0.5, slow: 0.05, cancelled: 0.02, dropping: 0.01 };

/** Numbers from 0 to 1 that the seed decides. */
export function seededRandom(seed: number): () => number {
  let state = seed >>> 0;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Makes the calls, and sorts them by what their agent was told. */
export class Traffic {
  readonly outcomes = {
    succeeded: 0,
    cancelled: 0,
    /** Writes that failed with "may or may not have taken effect". */
    uncertain: 0,
    /** Failed with word that nothing was changed. */
    notRun: 0,
    /** Their own gateway was the one killed. */
    agentKilled: 0,
    /** No reply within the MCP client's 60 s. */
    hung: 0,
    /** Got the reply to another call. */
    crossed: 0,
    unexpected: 0,
  };
  /** Writes whose agent was told that they had not run. */
  readonly deniedWrites: number[] = [];
  readonly #fleet: Fleet;
  readonly #random: () => number;
  #made = 0;

  constructor(fleet: Fleet, random: () => number) {
    this.#fleet = fleet;
    this.#random = random;
  }

  /** Makes `count` calls, and starts `event` just before the one at `eventAt`. */
  async run(count: number, eventAt = -1, event?: () => Promise<void>): Promise<void> {
    let started = 0;
    let happening: Promise<void> | undefined;
    const caller = async (): Promise<void> => {
      while (started < count) {
        if (started++ === eventAt) happening = event?.();
        await this.#call();
      }
    };
    await Promise.all(Array.from({ length: IN_FLIGHT }, caller));
    await happening;
    // The test agent keeps all that it hears.
    for (const { notifications } of this.#fleet.agents) notifications.length = 0;
  }

  async #call(): Promise<void> {
    const fleet = this.#fleet;
    const random = this.#random;
    const upTo = (max: number): number => Math.floor(random() * max);
    const app = upTo(fleet.indexes.length);
    const agent = fleet.agentOf(app);
    if (!agent) return this.#call();

    const order: Order = { call: this.#made++, app, agent: agent.name };
    const options: CallOptions = {};
    const action = random() < SHARE.writes ? 'write' : 'read';
    if (random() < SHARE.dropping) order.awayMs = upTo(100);
    if (random() < SHARE.slow) {
      order.workMs = 1 + upTo(50);
      options.onprogress = () => {};
    }
    if (random() < SHARE.cancelled) {
      const controller = new AbortController();
      setTimeout(() => controller.abort(), upTo(100));
      order.untilCancelled = true;
      options.signal = controller.signal;
    }
    const outcome = await agent.call(`${fleet.idOf(app)}__${action}`, order, options).then(
      (reply) => this.#sortReply(reply, order, action),
      (error) => this.#sortRejection(error, agent, options),
    );
    this.outcomes[outcome]++;
  }

  #sortReply(reply: Reply, { call, app }: Order, action: string): keyof Traffic['outcomes'] {
    const { isError, value, code, text } = reply;
    if (!isError) return value.call === call && value.app === app ? 'succeeded' : 'crossed';
    if (code !== TesseronErrorCode.TransportClosed) return this.#unexpected(text);
    if (text.includes('may or may not'))
      return action === 'write' ? 'uncertain' : this.#unexpected(text);
    if (action === 'write') this.deniedWrites.push(call);
    return 'notRun';
  }

  #sortRejection(error: Error, agent: Agent, { signal }: CallOptions): keyof Traffic['outcomes'] {
    if (signal?.aborted) return 'cancelled';
    if (agent.gateway.child.signalCode === 'SIGKILL') return 'agentKilled';
    return error.message.includes('timed out') ? 'hung' : this.#unexpected(error.message);
  }

  #unexpected(text: string): 'unexpected' {
    if (this.outcomes.unexpected < 5) console.error(`Unexpected: ${text}`);
    return 'unexpected';
  }
}
