import type { Emitter } from '@tesseron/core/internal';

/** Keys with this prefix need not outlive a restart. */
export const LIVE = 'live:';

export interface Subscription {
  /** Rejects in an outage. The subscription then starts when the engine is back. */
  readonly ready: Promise<unknown>;
  stop(): void;
}

/** The engine cannot be reached. What was asked of it may or may not have happened. */
export class EngineError extends Error {}

/** All that nodes share: keys that expire, leases, and messages. Each method is atomic. */
export interface Engine {
  /** Fires when messages may have been lost. */
  readonly interrupted: Emitter;

  get(key: string): Promise<string | undefined>;
  /** Gives the value that it has replaced. */
  set(key: string, value: string, ttlMs: number): Promise<string | undefined>;
  /** Gives the value to one caller alone, and deletes it. */
  take(key: string): Promise<string | undefined>;
  /** Writes only if the value is the expected one. `undefined` stands for no value. */
  replace(
    key: string,
    expected: string | undefined,
    value: string | undefined,
    ttlMs: number,
  ): Promise<boolean>;
  /** Gives a key a new time to live, and says whether it exists. */
  prolong(key: string, ttlMs: number): Promise<boolean>;
  /** Adds to a counter that starts again `windowMs` after its first use. Gives the sum. */
  count(key: string, amount: number, windowMs: number): Promise<number>;

  fields(key: string): Promise<Record<string, string>>;
  /** Also gives all of the key's fields a new time to live. */
  setField(key: string, field: string, value: string, ttlMs: number): Promise<void>;
  /** Says whether the field was there. */
  deleteField(key: string, field: string): Promise<boolean>;

  /** Gives the nodes that have a lease. A lease that has lapsed or ended is not renewed. */
  renewLease(node: string, ttlMs: number, isFirst: boolean): Promise<string[]>;
  endLease(node: string): Promise<void>;

  /** Gives the number of nodes that listen. */
  publish(channel: string, message: string): Promise<number>;
  subscribe(channel: string, listener: (message: string) => void): Subscription;

  close(): Promise<void>;
}
