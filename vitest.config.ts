import { defineConfig } from 'vitest/config';

// Tests import `@tesseron/*` as users do, from the built packages; `npm test` builds them first.
export default defineConfig({
  test: {
    include: ['{packages,apps,e2e}/**/*.test.{ts,tsx}'],
    testTimeout: 30_000,
    hookTimeout: 60_000,
    expect: { requireAssertions: true, poll: { timeout: 10_000, interval: 20 } },
  },
});
