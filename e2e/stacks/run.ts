// `npm run test:stacks`: the Next example in Chromium, and a page in Firefox and WebKitGTK.
import { fileURLToPath } from 'node:url';
import { startVitest } from 'vitest/node';

await startVitest('test', process.argv.slice(2), {
  config: false,
  root: fileURLToPath(new URL('.', import.meta.url)),
  watch: false,
  reporters: ['verbose'],
  // A build or a browser takes both cores of a small machine.
  fileParallelism: false,
  testTimeout: 300_000,
  hookTimeout: 300_000,
  expect: { requireAssertions: true, poll: { timeout: 60_000, interval: 100 } },
});
