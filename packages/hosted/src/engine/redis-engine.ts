import { Emitter, messageOf } from '@tesseron/core/internal';
import { type Logger, UsageError, withoutRepeats } from '@tesseron/mcp/internal';
import { Redis, type RedisOptions } from 'ioredis';
import { type Engine, EngineError, LIVE, type Subscription } from './engine.js';
import { Listeners } from './listeners.js';
import * as scripts from './redis-scripts.js';

const PREFIX = 'tesseron:';
const LEASES = `${LIVE}nodes`;
const CHANNELS_AT_ONCE = 1000;

/** Nothing is queued or sent again: a lost reply would otherwise publish a call twice. */
const optionsFor = (timeoutMs: number) =>
  ({
    lazyConnect: true,
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    autoResubscribe: false,
    maxRetriesPerRequest: 0,
    commandTimeout: timeoutMs,
    // A connection that has died with no close is given up, and made again.
    socketTimeout: timeoutMs,
    retryStrategy: (attempt) => Math.min(attempt * 100, 500),
    // After a failover, the old primary.
    reconnectOnError: ({ message }) => message.startsWith('READONLY'),
  }) satisfies RedisOptions;

function unavailable(error: unknown): never {
  throw new EngineError(`Redis: ${messageOf(error)}`);
}

/** The engine of any number of nodes. One connection sends commands, and one listens. */
export class RedisEngine implements Engine {
  readonly interrupted = new Emitter();
  readonly #commands: Redis;
  readonly #subscriber: Redis;
  readonly #listeners = new Listeners();
  /** Channels are shared by all of a server's databases. */
  readonly #channelPrefix: string;
  #isSubscribed = true;

  private constructor(url: string, timeoutMs: number) {
    this.#commands = new Redis(url, { ...optionsFor(timeoutMs), keyPrefix: PREFIX });
    this.#subscriber = new Redis(url, optionsFor(timeoutMs));
    this.#channelPrefix = `${PREFIX}${this.#commands.options.db}:`;
    this.#subscriber.on('message', (channel: string, message: string) =>
      this.#listeners.emit(channel, message),
    );
    this.#subscriber.on('close', () => {
      this.#isSubscribed = false;
    });
    for (const each of this.#connections) each.on('close', () => this.interrupted.emit());
  }

  static async open(url: string, timeoutMs: number, log: Logger): Promise<RedisEngine> {
    const engine = new RedisEngine(url, timeoutMs);
    let firstError: unknown;
    let report = (error: unknown): void => {
      firstError ??= error;
    };
    for (const each of engine.#connections) each.on('error', (error) => report(error));
    try {
      await Promise.all(engine.#connections.map((each) => each.connect()));
      await engine.take(`${LIVE}check`);
    } catch (error) {
      await engine.close();
      const cause = firstError ?? error;
      const why = messageOf(cause) || (cause as NodeJS.ErrnoException).code;
      throw new UsageError(
        `Cannot use Redis at ${new URL(url).host} (${why}). Check --redis-url, and that it is 6.2 or later.`,
      );
    }
    const warn = withoutRepeats(log.warn);
    report = (error) => warn(`Redis: ${messageOf(error)}`);
    await engine.#checkDurability(log);
    return engine;
  }

  async get(key: string): Promise<string | undefined> {
    return (await this.#commands.get(key).catch(unavailable)) ?? undefined;
  }

  async set(key: string, value: string, ttlMs: number): Promise<string | undefined> {
    return (
      (await this.#commands.set(key, value, 'PX', ttlMs, 'GET').catch(unavailable)) ?? undefined
    );
  }

  async take(key: string): Promise<string | undefined> {
    return (await this.#commands.getdel(key).catch(unavailable)) ?? undefined;
  }

  async replace(key: string, expected = '', value = '', ttlMs: number): Promise<boolean> {
    return (await this.#run(scripts.REPLACE, key, expected, value, ttlMs)) === 1;
  }

  async prolong(key: string, ttlMs: number): Promise<boolean> {
    return (await this.#commands.pexpire(key, ttlMs).catch(unavailable)) === 1;
  }

  count(key: string, amount: number, windowMs: number): Promise<number> {
    return this.#run(scripts.COUNT, key, amount, windowMs) as Promise<number>;
  }

  fields(key: string): Promise<Record<string, string>> {
    return this.#commands.hgetall(key).catch(unavailable);
  }

  async setField(key: string, field: string, value: string, ttlMs: number): Promise<void> {
    await this.#run(scripts.SET_FIELD, key, field, value, ttlMs);
  }

  async deleteField(key: string, field: string): Promise<boolean> {
    return (await this.#commands.hdel(key, field).catch(unavailable)) === 1;
  }

  /** A node that cannot hear has no right to a lease. */
  async renewLease(node: string, ttlMs: number, isFirst: boolean): Promise<string[]> {
    await this.#checkSubscriber().catch(unavailable);
    const nodes = await this.#run(scripts.RENEW_LEASE, LEASES, node, ttlMs, isFirst ? 'NX' : 'XX');
    return nodes as string[];
  }

  async endLease(node: string): Promise<void> {
    await this.#commands.zrem(LEASES, node).catch(unavailable);
  }

  publish(channel: string, message: string): Promise<number> {
    return this.#commands.publish(this.#channelPrefix + channel, message).catch(unavailable);
  }

  subscribe(name: string, listener: (message: string) => void): Subscription {
    const channel = this.#channelPrefix + name;
    this.#listeners.add(channel, listener);
    const ready = this.#subscriber.subscribe(channel).catch((error) => {
      this.#isSubscribed = false;
      unavailable(error);
    });
    // Nobody has to wait for it.
    ready.catch(() => {});
    const stop = (): void => {
      this.#listeners.remove(channel, listener);
      // It fails only with the connection, which takes its subscriptions with it.
      if (!this.#listeners.has(channel)) this.#subscriber.unsubscribe(channel).catch(() => {});
    };
    return { ready, stop };
  }

  async close(): Promise<void> {
    for (const each of this.#connections) each.disconnect();
  }

  get #connections(): Redis[] {
    return [this.#commands, this.#subscriber];
  }

  #run(script: string, key: string, ...args: (string | number)[]): Promise<unknown> {
    return this.#commands.eval(script, 1, key, ...args).catch(unavailable);
  }

  async #checkSubscriber(): Promise<void> {
    await this.#subscriber.ping();
    if (this.#isSubscribed) return;
    const channels = this.#listeners.channels();
    const batches: Promise<unknown>[] = [];
    while (channels.length) {
      batches.push(this.#subscriber.subscribe(...channels.splice(0, CHANNELS_AT_ONCE)));
    }
    await Promise.all(batches);
    this.#isSubscribed = true;
  }

  /** `INFO` and not `CONFIG`, which managed services switch off. */
  async #checkDurability(log: Logger): Promise<void> {
    const info = await this.#commands.info().catch(() => '');
    if (/^aof_enabled:0/m.test(info)) {
      log.warn(
        'Redis has no append-only file, so its restart can lose grants. Set "appendonly yes".',
      );
    }
    if (/^maxmemory_policy:(?!noeviction)/m.test(info)) {
      log.warn('Redis may evict grants. Set "maxmemory-policy noeviction".');
    }
  }
}
