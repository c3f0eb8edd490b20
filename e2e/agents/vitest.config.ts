import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const isLong = ({ moduleId }: TestSpecification): number => Number(moduleId.includes('long-work'));

/** One worker sits through the long waits, while the other does the rest. */
class LongWorkFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    return files.toSorted((a, b) => isLong(b) - isLong(a));
  }
}

// Started by run.ts, inside its namespace.
export default defineConfig({
  test: {
    include: ['*.test.ts'],
    reporters: ['verbose'],
    server: { deps: { external: [/packages\/\w+\/dist\//] } },
    sequence: { sequencer: LongWorkFirst },
    maxWorkers: 2,
    maxConcurrency: 20,
    // A file has no tests if none of its agents was chosen.
    passWithNoTests: true,
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});
