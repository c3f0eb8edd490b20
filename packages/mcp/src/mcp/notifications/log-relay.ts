import type { LoggingLevel, Notification } from '@modelcontextprotocol/server';
import type { LogEntry } from '@tesseron/core';
import type { Pairing } from '../../pairing/pairing.js';
import type { Settings } from '../../settings/table.js';
import { detailIfSmall } from '../message-size.js';
import { isWanted } from './log-levels.js';
import { Throttle } from './throttle.js';

/** A request or a session that can carry a log. */
export interface LogTarget {
  readonly client: { readonly logLevel: LoggingLevel | undefined };
  notify(notification: Notification): void;
}

type Targets = () => LogTarget[];

const COUNT_EVERY_MS = 1000;

/** Passes on one app's log entries at a bounded rate, and counts those it drops. */
export class LogRelay {
  readonly #pairing: Pairing;
  readonly #throttle: Throttle;
  #dropped: { count: number; level: LoggingLevel; targets: Targets } | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(pairing: Pairing, settings: Settings) {
    this.#pairing = pairing;
    this.#throttle = new Throttle(settings);
  }

  relay({ level: given, message, meta }: LogEntry, targets: Targets): void {
    const level = given === 'warn' ? 'warning' : given;
    // Before the throttle, or entries that nobody wants would use up the turns.
    if (!targets().some(({ client }) => isWanted(level, client.logLevel))) return;
    if (this.#throttle.take()) {
      this.#send(level, meta ? { message, meta: detailIfSmall(meta) } : message, targets());
      return;
    }
    const { count = 0, level: countLevel = 'warning' } = this.#dropped ?? {};
    // A client that wants only errors must still learn that some were dropped.
    this.#dropped = { count: count + 1, level: level === 'error' ? level : countLevel, targets };
    // On a clock of its own, or in a steady flood the counts would take every turn.
    this.#timer ??= setTimeout(() => this.flush(), COUNT_EVERY_MS).unref();
  }

  /** Reports the count now, while the request that can carry it is still open. */
  flush(): void {
    const dropped = this.#dropped;
    clearTimeout(this.#timer);
    this.#dropped = this.#timer = undefined;
    if (!dropped) return;
    const text = `${dropped.count} log messages were dropped at the limit (--notify-per-second).`;
    this.#send(dropped.level, text, dropped.targets());
  }

  #send(level: LoggingLevel, data: unknown, targets: LogTarget[]): void {
    const params = { level, data, logger: this.#pairing.handle };
    for (const target of targets) {
      if (isWanted(level, target.client.logLevel)) {
        target.notify({ method: 'notifications/message', params });
      }
    }
  }
}

/** Each app has one relay, so that its calls share one rate. */
export function logRelays(settings: Settings): (pairing: Pairing) => LogRelay {
  const relays = new WeakMap<Pairing, LogRelay>();
  return (pairing) => {
    const relay = relays.get(pairing) ?? new LogRelay(pairing, settings);
    relays.set(pairing, relay);
    return relay;
  };
}
