import { setTimeout as delay } from 'node:timers/promises';
import { inLanes } from '../rounds.js';
import type { HttpDriver, Outcome } from './http-driver.js';
import type { Order } from './tab-host.js';

const SLOW_SHARE = 0.05;
const MAX_WORK_MS = 50;
/** So that an outage does not use the calls up. */
const AFTER_FAILURE_MS = 200;
/** More than the traffic's, so that those who wait for their tab hold few others up. */
const ASKING_LANES = 200;
const GIVE_UP_MS = 60_000;
const MAX_SHOWN = 10;
const NOT_RUN = /Nothing was changed|was not delivered|did not start this request/;

export interface User {
  user: number;
  driver: HttpDriver;
}

/** Makes the soak's calls, and sorts them by what their agent was told. */
export class Traffic {
  readonly outcomes = {
    succeeded: 0,
    /** Told that it may have run, or the connection failed. */
    uncertain: 0,
    notRun: 0,
    hung: 0,
    /** Got the reply to another call. */
    crossed: 0,
    unexpected: 0,
  };
  /** Calls whose agent was told that they had not run. */
  readonly denied: number[] = [];
  /** Users who met a 401, or did not answer again after a fault. */
  readonly lost = new Set<number>();
  readonly resent = new Set<number>();
  made = 0;
  #shown = 0;

  constructor(
    private readonly users: User[],
    private readonly random: () => number,
  ) {}

  async callAnyone(): Promise<void> {
    const { users, random } = this;
    const workMs = random() < SLOW_SHARE ? Math.ceil(random() * MAX_WORK_MS) : undefined;
    await this.#call(users[Math.floor(random() * users.length)] as User, workMs);
  }

  /** Calls each user until a call succeeds. */
  async hearFromAll(): Promise<void> {
    const deadline = performance.now() + GIVE_UP_MS;
    await inLanes(this.users.length, ASKING_LANES, async (index) => {
      const user = this.users[index] as User;
      while (!this.lost.has(user.user) && !(await this.#call(user))) {
        if (performance.now() > deadline) this.lost.add(user.user);
      }
    });
  }

  async #call({ user, driver }: User, workMs?: number): Promise<boolean> {
    const order: Order = { call: this.made++, user, workMs };
    const outcome = await driver.attempt('bench__record', order);
    const sort = this.#sort(outcome, order);
    this.outcomes[sort]++;
    if (outcome.sends > 1) this.resent.add(order.call);
    if (['hung', 'crossed', 'unexpected'].includes(sort) && this.#shown++ < MAX_SHOWN) {
      console.error(`${sort} on ${driver.revision}: ${JSON.stringify({ order, outcome })}`);
    }
    if (sort !== 'succeeded') await delay(AFTER_FAILURE_MS);
    return sort === 'succeeded';
  }

  #sort(outcome: Outcome, { call, user }: Order): keyof Traffic['outcomes'] {
    if (outcome.kind === 'hung') return 'hung';
    if (outcome.kind === 'broken') return 'uncertain';
    const isAnswer = outcome.kind === 'answered';
    const text = isAnswer ? `${outcome.result.content[0]?.text}` : outcome.text;
    if (isAnswer && !outcome.result.isError) {
      return text === JSON.stringify({ call, user }) ? 'succeeded' : 'crossed';
    }
    if (!isAnswer && outcome.status === 401) this.lost.add(user);
    if (text.includes('may or may not')) return 'uncertain';
    if (!NOT_RUN.test(text)) return 'unexpected';
    this.denied.push(call);
    return 'notRun';
  }
}
