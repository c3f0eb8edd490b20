import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from './run.js';
import { ROOT } from './tarballs.js';

interface Manifest {
  version: string;
  dependencies?: Record<string, string>;
  exports: Record<string, unknown>;
}

export const PACKAGES = readdirSync(join(ROOT, 'packages')).filter((name) => name[0] !== '.');

export function manifestIn(...path: string[]): Manifest {
  return JSON.parse(readFileSync(join(ROOT, ...path, 'package.json'), 'utf8'));
}

export function checkManifests(): void {
  const needed: Record<string, string> = {};
  for (const name of PACKAGES) Object.assign(needed, manifestIn('packages', name).dependencies);
  for (const name of PACKAGES) needed[`@tesseron/${name}`] = `file:packages/${name}`;
  assert.deepEqual(
    manifestIn().dependencies,
    needed,
    `An install from git reads the root package.json, so its dependencies must be ${JSON.stringify(needed, null, 2)}`,
  );
  const lockfile = readFileSync(join(ROOT, 'package-lock.json'), 'utf8');
  assert.ok(!/"resolved": "[a-z+]+:/.test(lockfile), 'package-lock.json holds a download address.');
}

export async function lintTarball(tarball: string): Promise<void> {
  await run(['publint', 'run', tarball, '--strict'], ROOT);
  await run(['attw', tarball, '--profile', 'esm-only', '--no-definitely-typed'], ROOT);
}
