import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const here = dirname(fileURLToPath(import.meta.url));
const tsc = join(createRequire(import.meta.url).resolve('typescript/package.json'), '../bin/tsc');

test('the compiler accepts every type test, against the built packages', () => {
  const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', here, '--listFiles'], {
    encoding: 'utf8',
  });
  expect(stdout.split('\n').filter((line) => line.includes('error TS'))).toEqual([]);
  expect(status).toBe(0);
  for (const file of readdirSync(here).filter((name) => name.endsWith('.test-d.ts'))) {
    expect(stdout).toContain(file);
  }
});
