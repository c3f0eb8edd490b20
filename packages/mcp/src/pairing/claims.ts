import { TesseronErrorCode } from '@tesseron/core';
import { AdvisedError } from '../helpers/advised-error.js';
import { limitError } from '../helpers/limit-error.js';
import type { AgentProfile, AppSockets } from '../protocol/app-sockets.js';
import type { Settings } from '../settings/table.js';
import type { Pairing } from './pairing.js';
import type { Pairings } from './pairings.js';

const { TransportClosed, Unauthorized } = TesseronErrorCode;

/** Tries one agent's claim codes, and stops it from guessing. No message repeats a code. */
export class Claims {
  readonly #pairings: Pairings;
  readonly #reach: () => Promise<AppSockets>;
  readonly #settings: Settings;
  #queue: Promise<unknown> = Promise.resolve();
  #wrongAt: number[] = [];
  #lockedUntil = 0;

  constructor(pairings: Pairings, reach: () => Promise<AppSockets>, settings: Settings) {
    this.#pairings = pairings;
    this.#reach = reach;
    this.#settings = settings;
  }

  /** One at a time, or a burst of guesses would all get past the count. */
  claim(code: string, claimant: AgentProfile): Promise<Pairing> {
    const attempt = this.#queue.then(() => this.#attempt(code, claimant));
    this.#queue = attempt.catch(() => {});
    return attempt;
  }

  async #attempt(code: string, claimant: AgentProfile): Promise<Pairing> {
    const lockedFor = Math.ceil((this.#lockedUntil - performance.now()) / 1000);
    if (lockedFor > 0) {
      const what = `Claims are refused for another ${lockedFor} s after too many wrong codes`;
      throw limitError(what, 'maxWrongCodes', this.#settings, Unauthorized);
    }
    const sockets = await this.#reach();
    this.#pairings.expectClaimBy(claimant);
    const outcome = await sockets.claim(code).catch(() => {
      const text =
        'The gateway that holds the port stopped answering. Ask the user for the code that the app shows now.';
      throw new AdvisedError(TransportClosed, text);
    });
    if (outcome.status === 'unknown') {
      this.#countWrongCode();
      throw new AdvisedError(
        Unauthorized,
        `No app is waiting with that code. A code works once. ${this.#pairings.handles.listed()}To pair an app, ask the user for the code that it shows now; do not guess.`,
      );
    }
    const pairing = outcome.status === 'paired' && this.#pairings.withSession(outcome.sessionId);
    if (pairing) return pairing;
    throw new AdvisedError(
      TransportClosed,
      'The app with that code is not connected. Ask the user to open it and give you the code it shows.',
    );
  }

  #countWrongCode(): void {
    const { maxWrongCodes, wrongCodeMs } = this.#settings;
    const now = performance.now();
    this.#wrongAt = [...this.#wrongAt.filter((at) => now - at < wrongCodeMs), now];
    if (this.#wrongAt.length >= maxWrongCodes) this.#lockedUntil = now + wrongCodeMs;
  }
}
