import { SamplingDepthExceededError } from '@tesseron/core';

export interface OpenSample {
  readonly depth: number;
}

const NONE: readonly OpenSample[] = [];

/**
 * MCP does not say which request caused which. So a call counts as nested in the sampling requests
 * that were open when it arrived, for as long as those stay open.
 */
export class SamplingDepth {
  readonly #open = new Set<OpenSample>();
  readonly #max: number;

  constructor(max: number) {
    this.#max = max;
  }

  openNow(): readonly OpenSample[] {
    return this.#open.size ? [...this.#open] : NONE;
  }

  async within<Result>(
    openAtArrival: readonly OpenSample[],
    sample: () => Promise<Result>,
  ): Promise<Result> {
    const parents = openAtArrival.filter((parent) => this.#open.has(parent));
    const depth = 1 + parents.reduce((deepest, parent) => Math.max(deepest, parent.depth), 0);
    if (depth > this.#max) throw new SamplingDepthExceededError(depth, this.#max);
    const open = { depth };
    this.#open.add(open);
    try {
      return await sample();
    } finally {
      this.#open.delete(open);
    }
  }
}
