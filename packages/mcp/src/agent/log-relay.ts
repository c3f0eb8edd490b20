import type { LoggingLevel } from '@modelcontextprotocol/server';
import type { LogEntry } from '@tesseron/core';
import type { Settings } from '../settings/table.js';
import { detailIfSmall } from './message-size.js';
import { Throttle } from './throttle.js';

export type SendLog = (level: LoggingLevel, data: unknown) => void;

/** Passes on one app's log entries at a bounded rate, and counts those it drops. */
export class LogRelay {
  readonly #throttle: Throttle;
  #dropped = 0;

  constructor(settings: Settings) {
    this.#throttle = new Throttle(settings);
  }

  relay({ level, message, meta }: LogEntry, send: SendLog): void {
    if (this.#throttle.take()) {
      const data = meta ? { message, meta: detailIfSmall(meta) } : message;
      send(level === 'warn' ? 'warning' : level, data);
      return;
    }
    this.#dropped++;
    this.#throttle.defer(() => {
      const count = this.#dropped;
      this.#dropped = 0;
      send('warning', `${count} log messages were dropped at the limit (--notify-per-second).`);
    });
  }

  /** Reports the count now, while the request that can carry it is still open. */
  flush(): void {
    this.#throttle.flush();
  }
}
