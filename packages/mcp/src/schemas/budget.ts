const EXHAUSTED = new Error('The work budget is spent.');

/** A limit on work, for walks that a small schema can make exponential or endless. */
export class Budget {
  constructor(public remaining: number) {}

  spend(units: number): void {
    this.remaining -= units;
    if (this.remaining < 0) throw EXHAUSTED;
  }
}

/** What `work` returns, or `undefined` if it spent more than `units`. */
export function withinBudget<Value>(
  units: number,
  work: (budget: Budget) => Value,
): Value | undefined {
  try {
    return work(new Budget(units));
  } catch (error) {
    if (error === EXHAUSTED) return undefined;
    throw error;
  }
}
