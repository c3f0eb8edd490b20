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

export const entryPointsOf = (name: string): string[] =>
  Object.keys(manifestIn('packages', name).exports)
    .filter((path) => path !== './package.json')
    .map((path) => `@tesseron/${name}${path.slice(1)}`);

export function checkManifests(): void {
  const needed: Record<string, string> = {};
  for (const name of PACKAGES) Object.assign(needed, manifestIn('packages', name).dependencies);
  for (const name of PACKAGES) needed[`@tesseron/${name}`] = `file:packages/${name}`;
  assert.deepEqual(
    manifestIn().dependencies,
    needed,
    `An install from git reads the root package.json, so its dependencies must be ${JSON.stringify(needed, null, 2)}`,
  );
}

export async function checkLockfiles(): Promise<void> {
  const paths = await run(['git', 'ls-files', '*package-lock.json'], ROOT);
  for (const path of paths.trim().split('\n')) {
    const lockfile = readFileSync(join(ROOT, path), 'utf8');
    assert.ok(!/"resolved": "[a-z+]+:/.test(lockfile), `${path} holds a download address.`);
  }
}

export async function lintTarball(tarball: string): Promise<void> {
  await run(['publint', 'run', tarball, '--strict'], ROOT);
  await run(['attw', tarball, '--no-definitely-typed'], ROOT);
}
