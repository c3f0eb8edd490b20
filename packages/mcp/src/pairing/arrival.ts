import type { NavigationStage } from '@tesseron/core/internal';

/** `away`: the app has no socket. `silent`: it did not answer. */
export type Stage = NavigationStage | 'away' | 'silent';

/** How long a view must stay as it is before it counts as whole, by what became of the actions. */
const QUIET_MS = {
  came: 150,
  same: 1000,
  // The usual state of a view that shows a placeholder while it loads.
  went: 2000,
};

/** Judges, from one look at the app after another, whether the agent can go on in the new view. */
export class Arrival {
  readonly #before: ReadonlySet<string>;
  readonly #until: string | undefined;
  #lastSeen = '';
  #changedAt = 0;

  /** @param until An action of the new view, if the app named one. */
  constructor(actionsBefore: string[], until: string | undefined) {
    this.#before = new Set(actionsBefore);
    this.#until = until;
  }

  /** On the last look, a view that has changed need not also have come to rest. */
  isComplete(stage: Stage, actions: string[], now: number, isLastLook: boolean): boolean {
    const seen = JSON.stringify([stage, actions]);
    if (seen !== this.#lastSeen) this.#changedAt = now;
    this.#lastSeen = seen;

    if (stage === 'arrived') return true;
    if (stage !== 'changed' && stage !== 'loading') return false;
    if (this.#until !== undefined) return actions.includes(this.#until);
    if (isLastLook) return true;
    const quietMs = now - this.#changedAt;
    if (actions.some((name) => !this.#before.has(name))) return quietMs >= QUIET_MS.came;
    if (stage === 'loading') return false;
    return quietMs >= (actions.length < this.#before.size ? QUIET_MS.went : QUIET_MS.same);
  }
}
