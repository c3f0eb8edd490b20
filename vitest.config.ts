import { defaultExclude, defineConfig } from 'vitest/config';
import { findChromium } from './e2e/support/find-chromium.js';

const hasBrowser = findChromium() !== undefined;

// Tests import `@tesseron/*` as users do, from the built packages; `npm test` builds them first.
export default defineConfig({
  test: {
    include: ['{packages,apps,e2e}/**/*.test.{ts,tsx}'],
    exclude: [...defaultExclude, ...(hasBrowser ? [] : ['**/*.browser.test.ts'])],
    globalSetup: hasBrowser ? [] : ['e2e/support/require-browser.ts'],
    // Many tests spend their time waiting on other processes, so two at once pays even on two cores.
    maxWorkers: 2,
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { requireAssertions: true, poll: { timeout: 15_000, interval: 20 } },
  },
});
