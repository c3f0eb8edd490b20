import type { Notification } from '@modelcontextprotocol/server';
import { setBounded } from '../../helpers/bounded-map.js';
import { randomId } from '../../helpers/secrets.js';
import type { Pairing } from '../../pairing/pairing.js';

const MAX_OPEN_STEPS = 100;

/** URL questions that an app may yet report as complete, even after its call has returned. */
export class UrlQuestions {
  readonly #open = new WeakMap<Pairing, Map<string, () => void>>();

  /** Returns the id that the client sees. The app's own id never leaves its pairing. */
  open(pairing: Pairing, appStepId: string, notify: (notification: Notification) => void): string {
    const steps = this.#open.get(pairing) ?? new Map<string, () => void>();
    this.#open.set(pairing, steps);
    const elicitationId = randomId(12);
    const completed = { method: 'notifications/elicitation/complete', params: { elicitationId } };
    setBounded(steps, appStepId, () => notify(completed), MAX_OPEN_STEPS);
    return elicitationId;
  }

  complete(pairing: Pairing, appStepId: string): void {
    const steps = this.#open.get(pairing);
    steps?.get(appStepId)?.();
    steps?.delete(appStepId);
  }
}
