import { Emitter, messageOf } from '@tesseron/core/internal';
import type { Logger } from '@tesseron/mcp/internal';
import { type Engine, EngineError, LIVE, type Subscription } from './engine.js';
import { Listeners } from './listeners.js';
import { type Entry, StateFolder } from './state-folder.js';

const SWEEP_MS = 60_000;

/** The engine of a node that is alone. It holds every key in memory, and writes through to disk. */
export class EmbeddedEngine implements Engine {
  readonly interrupted = new Emitter();
  readonly #folder: StateFolder;
  readonly #entries: Map<string, Entry>;
  readonly #leases = new Map<string, number>();
  readonly #listeners = new Listeners();
  readonly #sweeper = setInterval(() => this.#sweep(), SWEEP_MS).unref();

  constructor(
    folder: string,
    private readonly log: Logger,
  ) {
    this.#folder = new StateFolder(folder);
    this.#entries = this.#folder.load(log);
  }

  async get(key: string): Promise<string | undefined> {
    return this.#text(key);
  }

  async set(key: string, value: string, ttlMs: number): Promise<string | undefined> {
    const before = this.#text(key);
    this.#write(key, value, ttlMs);
    return before;
  }

  async take(key: string): Promise<string | undefined> {
    const value = this.#text(key);
    this.#write(key, undefined, 0);
    return value;
  }

  async replace(
    key: string,
    expected: string | undefined,
    value: string | undefined,
    ttlMs: number,
  ): Promise<boolean> {
    if (this.#text(key) !== expected) return false;
    this.#write(key, value, ttlMs);
    return true;
  }

  async prolong(key: string, ttlMs: number): Promise<boolean> {
    const entry = this.#entry(key);
    this.#write(key, entry?.value, ttlMs);
    return !!entry;
  }

  async count(key: string, amount: number, windowMs: number): Promise<number> {
    const sum = Number(this.#text(key) ?? 0) + amount;
    this.#write(key, `${sum}`, this.#timeLeft(key) ?? windowMs);
    return sum;
  }

  async fields(key: string): Promise<Record<string, string>> {
    return this.#fields(key);
  }

  async setField(key: string, field: string, value: string, ttlMs: number): Promise<void> {
    this.#write(key, { ...this.#fields(key), [field]: value }, ttlMs);
  }

  async deleteField(key: string, field: string): Promise<boolean> {
    const { [field]: deleted, ...others } = this.#fields(key);
    this.#write(key, Object.keys(others).length ? others : undefined, this.#timeLeft(key) ?? 0);
    return deleted !== undefined;
  }

  async renewLease(node: string, ttlMs: number, isFirst: boolean): Promise<string[]> {
    const now = performance.now();
    for (const [each, until] of this.#leases) if (until <= now) this.#leases.delete(each);
    if (isFirst || this.#leases.has(node)) this.#leases.set(node, now + ttlMs);
    return [...this.#leases.keys()];
  }

  async endLease(node: string): Promise<void> {
    this.#leases.delete(node);
  }

  async publish(channel: string, message: string): Promise<number> {
    queueMicrotask(() => this.#listeners.emit(channel, message));
    return Number(this.#listeners.has(channel));
  }

  subscribe(channel: string, listener: (message: string) => void): Subscription {
    this.#listeners.add(channel, listener);
    return { ready: Promise.resolve(), stop: () => this.#listeners.remove(channel, listener) };
  }

  async close(): Promise<void> {
    clearInterval(this.#sweeper);
    this.#folder.close();
  }

  #entry(key: string): Entry | undefined {
    const entry = this.#entries.get(key);
    return entry && entry.expiresAt > Date.now() ? entry : undefined;
  }

  #text(key: string): string | undefined {
    const value = this.#entry(key)?.value;
    return typeof value === 'string' ? value : undefined;
  }

  #fields(key: string): Record<string, string> {
    const value = this.#entry(key)?.value;
    return typeof value === 'object' ? value : {};
  }

  #timeLeft(key: string): number | undefined {
    const entry = this.#entry(key);
    return entry && entry.expiresAt - Date.now();
  }

  /** The disk comes first, so that nothing is promised which a restart would lose. */
  #write(key: string, value: Entry['value'] | undefined, ttlMs: number): void {
    if (value === undefined && !this.#entries.has(key)) return;
    const entry = value === undefined ? undefined : { value, expiresAt: Date.now() + ttlMs };
    try {
      if (!key.startsWith(LIVE)) this.#folder.write(key, entry);
    } catch (error) {
      throw new EngineError(`Cannot write to the state folder: ${messageOf(error)}`);
    }
    if (entry) this.#entries.set(key, entry);
    else this.#entries.delete(key);
  }

  #sweep(): void {
    try {
      for (const key of this.#entries.keys()) if (!this.#entry(key)) this.#write(key, undefined, 0);
    } catch (error) {
      this.log.warn(messageOf(error));
    }
  }
}
