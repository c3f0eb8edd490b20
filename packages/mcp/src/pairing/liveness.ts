import type { Settings } from '../settings/table.js';

export interface Watched {
  /** Whether an answer is still awaited. */
  isBusy(): boolean;
  /** The gateway itself has stopped reading, so silence means nothing. */
  isPaused(): boolean;
  ping(): void;
  /** Another `ms` has gone by with the app responsive. */
  age(ms: number): void;
  fellSilent(): void;
}

/**
 * Pings an app while it has calls. It counts ticks and never reads a clock, so a laptop's sleep
 * does not look like silence.
 */
export class Liveness {
  readonly #app: Watched;
  readonly #settings: Settings;
  #ticker: NodeJS.Timeout | undefined;
  /** Since the first ping that is still unanswered. */
  #silentMs: number | undefined;

  constructor(app: Watched, settings: Settings) {
    this.#app = app;
    this.#settings = settings;
  }

  /** It stops at the first idle tick, not after each call, so a busy app costs one timer. */
  watch(): void {
    this.#ticker ??= setInterval(() => this.#tick(), this.#settings.pingMs);
  }

  heard(): void {
    this.#silentMs = undefined;
  }

  stop(): void {
    clearInterval(this.#ticker);
    this.#ticker = this.#silentMs = undefined;
  }

  #tick(): void {
    const { pingMs, silenceMs } = this.#settings;
    if (!this.#app.isBusy()) {
      this.stop();
    } else if (this.#app.isPaused()) {
      this.heard();
    } else {
      this.#silentMs = this.#silentMs === undefined ? 0 : this.#silentMs + pingMs;
      if (this.#silentMs >= silenceMs) {
        this.stop();
        this.#app.fellSilent();
      } else {
        this.#app.ping();
        if (!this.#silentMs) this.#app.age(pingMs);
      }
    }
  }
}
