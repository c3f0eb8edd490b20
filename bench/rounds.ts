export function median(values: number[]): number {
  const sorted = values.toSorted((one, other) => one - other);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? NaN) + (sorted[Math.ceil(middle)] ?? NaN)) / 2;
}

export async function timed(work: () => Promise<unknown>): Promise<number> {
  const startedAt = performance.now();
  await work();
  return performance.now() - startedAt;
}

/** The median time of `times` runs, one after another. */
export async function medianMs(times: number, work: () => Promise<unknown>): Promise<number> {
  const samples: number[] = [];
  while (samples.length < times) samples.push(await timed(work));
  return median(samples);
}

/** Does `work` for each number below `count`, with at most `lanes` at once. */
export async function inLanes(
  count: number,
  lanes: number,
  work: (index: number) => Promise<unknown>,
): Promise<void> {
  let next = 0;
  const lane = async (): Promise<void> => {
    while (next < count) await work(next++);
  };
  await Promise.all(Array.from({ length: lanes }, lane));
}

/**
 * Measures each entrant once a round, in an order that turns round each time, so that drift in the
 * machine's speed falls on all alike. Resolves to each entrant's median.
 */
export async function alternate<Entrant>(
  entrants: Entrant[],
  rounds: number,
  measure: (entrant: Entrant) => Promise<number>,
): Promise<number[]> {
  const records = entrants.map((entrant) => ({ entrant, samples: [] as number[] }));
  for (let round = 0; round < rounds; round++) {
    for (const { entrant, samples } of round % 2 ? records.toReversed() : records) {
      samples.push(await measure(entrant));
    }
  }
  return records.map(({ samples }) => median(samples));
}
