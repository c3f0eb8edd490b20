import { defaultExclude, defineConfig, type TestProjectConfiguration } from 'vitest/config';
import { hasNginx, hasRedis } from './e2e/hosted/support/programs.js';
import { findChromium } from './e2e/support/find-chromium.js';

const hasBrowser = findChromium() !== undefined;

/** `npm run test:quick`: the unit tests, and the end-to-end tests that say most for their time. */
const QUICK = [
  'packages/**/*.test.{ts,tsx}',
  'e2e/{direct-calls,docs}.test.ts',
  'e2e/release/*.test.ts',
];
const ADAPTERS = ['e2e/adapters/*.test.ts'];
/** Each has a script of its own, and packages that the default install leaves out. */
const OWN_SCRIPTS = ['e2e/{agents,stacks}/**'];
const BROWSER = ['e2e/**/*.browser.test.ts'];
/** A test file's name says which servers it starts. */
const WITHOUT_SERVER = [
  ...(hasRedis ? [] : ['**/*.redis.*']),
  ...(hasNginx ? [] : ['**/*.nginx.*']),
];

function project(
  name: string,
  include: string[],
  exclude: string[] = [],
): TestProjectConfiguration {
  // Only the quick tests and the adapters' mock modules or globals. The others can share imports.
  const isolate = name === 'quick' || name === 'adapters';
  return {
    extends: true,
    test: { name, include, exclude: [...defaultExclude, ...WITHOUT_SERVER, ...exclude], isolate },
  };
}

// Tests import `@tesseron/*` as users do, from the built packages; `npm test` builds them first.
export default defineConfig({
  test: {
    projects: [
      project('quick', QUICK),
      project(
        'processes',
        ['{apps,e2e}/**/*.test.{ts,tsx}'],
        [...QUICK, ...ADAPTERS, ...BROWSER, ...OWN_SCRIPTS],
      ),
      project('adapters', ADAPTERS, BROWSER),
      ...(hasBrowser ? [project('browser', BROWSER)] : []),
    ],
    globalSetup: ['e2e/support/require-programs.ts'],
    // Node loads the built packages itself, which is quicker than having Vite transform them.
    server: { deps: { external: [/packages\/\w+\/dist\//] } },
    // Many tests spend their time waiting on other processes, so this pays even on two cores.
    maxWorkers: 3,
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { requireAssertions: true, poll: { timeout: 15_000, interval: 20 } },
  },
});
