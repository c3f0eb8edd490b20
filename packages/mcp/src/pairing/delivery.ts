import { CancelledError } from '@tesseron/core';
import type { RequestSignal } from '@tesseron/core/internal';

/**
 * One sending of a request to an app. To the dispatcher it is a signal. A real one is made only for
 * a call that asks a question, since it costs more than all the rest of a call's bookkeeping.
 */
export class Delivery implements RequestSignal {
  reason: Error | undefined;
  #giveUpRequest: (() => void) | undefined;
  #questions: AbortController | undefined;

  /** Aborts when the delivery ends. */
  get questionSignal(): AbortSignal {
    this.#questions ??= new AbortController();
    return this.#questions.signal;
  }

  /** Gives up on the request, if it is still open, and on the call's open questions. */
  end(): void {
    if (!this.#giveUpRequest && !this.#questions) return;
    this.reason = new CancelledError('The call has ended.');
    this.#giveUpRequest?.();
    this.#questions?.abort(this.reason);
  }

  throwIfAborted(): void {
    if (this.reason) throw this.reason;
  }

  addEventListener(_type: 'abort', listener: () => void): void {
    this.#giveUpRequest = listener;
  }

  removeEventListener(): void {
    this.#giveUpRequest = undefined;
  }
}
