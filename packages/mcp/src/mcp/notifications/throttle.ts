import type { Settings } from '../../settings/table.js';

/** A token bucket for one source of notifications. Past the limit, the newest one waits its turn. */
export class Throttle {
  readonly #settings: Settings;
  #tokens: number;
  #refilledAt = performance.now();
  #deferred: (() => void) | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#tokens = settings.notifyBurst;
  }

  /** Takes a token, if one is free and nothing is waiting for it. */
  take(): boolean {
    const { notifyBurst, notifyPerSecond } = this.#settings;
    const now = performance.now();
    const earned = ((now - this.#refilledAt) / 1000) * notifyPerSecond;
    this.#tokens = Math.min(notifyBurst, this.#tokens + earned);
    this.#refilledAt = now;
    if (this.#deferred || this.#tokens < 1) return false;
    this.#tokens--;
    return true;
  }

  /** Sends now if it may, and otherwise later, unless something newer replaces it. */
  send(notify: () => void): void {
    if (this.take()) notify();
    else this.#defer(notify);
  }

  #defer(send: () => void): void {
    this.#deferred = send;
    const waitMs = ((1 - this.#tokens) * 1000) / this.#settings.notifyPerSecond;
    this.#timer ??= setTimeout(() => this.flush(), Math.ceil(waitMs)).unref();
  }

  /** Sends what is waiting, at once. */
  flush(): void {
    const send = this.#deferred;
    this.discard();
    if (!send) return;
    // Borrowed, but only ever one, so that many flushes cannot run up a debt.
    this.#tokens = Math.max(this.#tokens - 1, -1);
    send();
  }

  discard(): void {
    clearTimeout(this.#timer);
    this.#deferred = this.#timer = undefined;
  }
}
