import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

// `npm run test:hosted`. The tests that it leaves out are those of stdio and of claim codes.
export default defineConfig({
  test: {
    ...base.test,
    projects: undefined,
    include: ['e2e/behaviour/*.test.ts'],
    testNamePattern: 'through two nodes',
    provide: { isHosted: true },
    isolate: false,
  },
});
