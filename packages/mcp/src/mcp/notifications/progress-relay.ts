import { setTimeout as delay } from 'node:timers/promises';
import type { ProgressUpdate } from '@tesseron/core';
import type { Settings } from '../../settings/table.js';
import { detailIfSmall } from '../message-size.js';
import type { McpRequest } from '../request.js';
import { Throttle } from './throttle.js';

// The SDK's clients drop progress that arrives in the same read as the result.
const GAP_BEFORE_RESULT_MS = 25;

/** Turns one call's updates into MCP progress: a percentage if it gave one, or else a count. */
export class ProgressRelay {
  readonly #throttle: Throttle;
  readonly #currentRequest: () => McpRequest | undefined;
  #last = 0;
  #inPercent = false;
  #sentAt = -Infinity;
  #missed: ProgressUpdate | undefined;

  constructor(settings: Settings, currentRequest: () => McpRequest | undefined) {
    this.#throttle = new Throttle(settings);
    this.#currentRequest = currentRequest;
  }

  report(update: ProgressUpdate): void {
    this.#throttle.send(() => this.#send(update));
  }

  /** Sends the newest update that came while the call was suspended. */
  catchUp(): void {
    if (this.#missed) this.#send(this.#missed);
  }

  /** Gets the last update to the client ahead of the reply. */
  async finish(): Promise<void> {
    this.#throttle.flush();
    const wait = this.#sentAt + GAP_BEFORE_RESULT_MS - performance.now();
    if (wait > 0) await delay(wait);
  }

  #send(update: ProgressUpdate): void {
    const request = this.#currentRequest();
    this.#missed = request ? undefined : update;
    if (request?.progressToken === undefined) return;
    const { message, percent, data } = update;
    this.#inPercent ||= percent !== undefined;
    const wanted = this.#inPercent ? Math.min(percent ?? 0, 100) : this.#last + 1;
    this.#last = Math.max(this.#last, wanted);
    this.#sentAt = performance.now();
    request.reportProgress({
      progress: this.#last,
      ...(this.#inPercent && { total: 100 }),
      ...(message !== undefined && { message }),
      ...(data !== undefined && { _meta: { 'tesseron/data': detailIfSmall(data) } }),
    });
  }
}
