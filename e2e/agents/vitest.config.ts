import { defineConfig } from 'vitest/config';

// Started by run.ts, inside its namespace.
export default defineConfig({
  test: {
    include: ['*.test.ts'],
    reporters: ['verbose'],
    server: { deps: { external: [/packages\/\w+\/dist\//] } },
    // Several files at once, so that the long waits overlap with the rest.
    maxWorkers: 3,
    // A file has no tests if none of its agents was chosen.
    passWithNoTests: true,
    maxConcurrency: 20,
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});
