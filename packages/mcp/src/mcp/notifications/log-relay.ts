import type { LoggingLevel } from '@modelcontextprotocol/server';
import type { LogEntry } from '@tesseron/core';
import type { Settings } from '../../settings/table.js';
import { detailIfSmall } from '../message-size.js';
import { Throttle } from './throttle.js';

export type SendLog = (level: LoggingLevel, data: unknown) => void;

const COUNT_EVERY_MS = 1000;

/** Passes on one app's log entries at a bounded rate, and counts those it drops. */
export class LogRelay {
  readonly #throttle: Throttle;
  #dropped: { count: number; send: SendLog } | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(settings: Settings) {
    this.#throttle = new Throttle(settings);
  }

  relay({ level, message, meta }: LogEntry, send: SendLog): void {
    if (this.#throttle.take()) {
      const data = meta ? { message, meta: detailIfSmall(meta) } : message;
      send(level === 'warn' ? 'warning' : level, data);
      return;
    }
    this.#dropped = { count: (this.#dropped?.count ?? 0) + 1, send };
    // On a clock of its own, or in a steady flood the counts would take every turn.
    this.#timer ??= setTimeout(() => this.flush(), COUNT_EVERY_MS).unref();
  }

  /** Reports the count now, while the request that can carry it is still open. */
  flush(): void {
    const dropped = this.#dropped;
    clearTimeout(this.#timer);
    this.#dropped = this.#timer = undefined;
    dropped?.send(
      'warning',
      `${dropped.count} log messages were dropped at the limit (--notify-per-second).`,
    );
  }
}
