import type { ConnectionPlan } from './plan.js';

/** While nothing listens, one timed attempt in this many is still made, in case the watch is wrong. */
const ATTEMPT_ONE_IN = 4;

/** Cuts the back-off short when a gateway starts, and spares the attempts that would fail until then. */
export class PortWatch {
  #stop: (() => void) | undefined;
  #isOpen: boolean | undefined;
  #skipped = 0;

  /** @param dial Returns false if an attempt is under way, which may have begun too early. */
  constructor(
    private readonly plan: ConnectionPlan,
    private readonly dial: () => boolean,
  ) {}

  start(): void {
    this.#stop ??= this.plan.watchPort?.((isOpen) => {
      // Only on a change, since a gateway that refuses the app would be asked every second.
      if (!isOpen || this.#isOpen || this.dial()) this.#isOpen = isOpen;
    }, !!this.plan.expectsAgent);
  }

  /** Browsers log each failed socket, and delay the next one for it. */
  shouldSkipAttempt(): boolean {
    return this.#isOpen === false && ++this.#skipped % ATTEMPT_ONE_IN > 0;
  }

  stop(): void {
    this.#stop?.();
    this.#stop = this.#isOpen = undefined;
  }
}
