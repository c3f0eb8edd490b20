import { setImmediate as nextTurn } from 'node:timers/promises';

/** What holds up replies that are ready. A gateway that closes waits for it, so that none is lost. */
export class ReplyDelays {
  readonly #delays = new Set<Promise<void>>();

  async wait(delay: Promise<void>): Promise<void> {
    this.#delays.add(delay);
    await delay;
    this.#delays.delete(delay);
  }

  async allSent(): Promise<void> {
    // After the calls that have just failed have got as far as their replies.
    await nextTurn();
    if (this.#delays.size) await Promise.all(this.#delays).then(() => nextTurn());
  }
}
