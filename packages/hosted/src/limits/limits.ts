import { limitError, Problem } from '@tesseron/mcp/internal';
import { type Engine, LIVE } from '../engine/engine.js';
import type { Metrics } from '../monitoring/metrics.js';
import type { Settings } from '../settings/settings.js';

const MINUTE_MS = 60_000;
const HOUR_MS = 3_600_000;

const REFUSALS = {
  maxTabs: 'This node has too many sockets',
  maxLiveGrants: 'This node has too many grants in use',
  maxUserTabs: 'This user has too many tabs',
  maxUserRequests: 'This user has too many open requests',
  maxUserCalls: 'This user has sent too many messages in a minute',
  maxUserBytes: 'This user has sent too many bytes in a minute',
  maxAddressSockets: 'This address has too many sockets',
  maxAddressRequests: 'This address has sent too many requests in a minute',
  maxAddressBytes: 'This address has sent too many bytes in a minute',
  maxAddressRegistrations: 'This address has registered too many clients and browsers in an hour',
  maxWrongCodes: 'This address has tried too many wrong codes',
};

type LimitName = keyof typeof REFUSALS;

/** Counts what each user and address uses. Past a limit, each method throws a 429 that names it. */
export class Limits {
  readonly #held = new Map<string, number>();
  readonly #spent = new Map<string, number>();
  #minuteEndsAt = 0;

  constructor(
    private readonly engine: Engine,
    private readonly metrics: Metrics,
    private readonly settings: Settings,
  ) {}

  /** For what is open at once on this node. Gives the function that releases it, to call once. */
  hold(name: LimitName, whose = ''): () => void {
    const key = `${name} ${whose}`;
    const held = (this.#held.get(key) ?? 0) + 1;
    this.#check(name, held, 5000);
    this.#held.set(key, held);
    return () => {
      const left = (this.#held.get(key) ?? 0) - 1;
      if (left > 0) this.#held.set(key, left);
      else this.#held.delete(key);
    };
  }

  /** For what is used in a minute on this node. It costs the engine nothing. */
  spend(name: LimitName, whose: string, amount = 1): void {
    const now = performance.now();
    if (now > this.#minuteEndsAt) {
      this.#spent.clear();
      this.#minuteEndsAt = now + MINUTE_MS;
    }
    const key = `${name} ${whose}`;
    const spent = (this.#spent.get(key) ?? 0) + amount;
    this.#spent.set(key, spent);
    this.#check(name, spent, this.#minuteEndsAt - now);
  }

  /** For what is used on all nodes together. A negative amount gives some back. */
  async spendEverywhere(
    name: LimitName,
    whose: string,
    windowMs: number,
    amount = 1,
  ): Promise<void> {
    const spent = await this.engine.count(`${LIVE}${name}:${whose}`, amount, windowMs);
    if (amount > 0) this.#check(name, spent, windowMs);
  }

  /** A new client or a new browser, each of which is stored for long. */
  register(address: string): Promise<void> {
    return this.spendEverywhere('maxAddressRegistrations', address, HOUR_MS);
  }

  #check(name: LimitName, used: number, retryAfterMs: number): void {
    if (used <= this.settings[name]) return;
    this.metrics.refusals.inc({ limit: name });
    const { message } = limitError(REFUSALS[name], name, this.settings);
    throw new Problem(429, message, { 'retry-after': `${Math.ceil(retryAfterMs / 1000)}` });
  }
}
