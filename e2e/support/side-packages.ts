import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';

/** Installs a folder that has its own lockfile and is kept out of the default install, if it is stale. */
export function installSidePackages(folder: string): void {
  const modifiedAt = (path: string): number =>
    statSync(join(folder, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (modifiedAt('node_modules/.package-lock.json') >= modifiedAt('package-lock.json')) return;
  console.log(`Installing the packages of ${folder}.`);
  // Some of them ask for Node 22.
  const install = 'npm ci --engine-strict=false --include=optional --no-audit --no-fund';
  const { status, stderr } = spawnSync(install, { cwd: folder, shell: true, encoding: 'utf8' });
  if (status !== 0) throw new Error(`Cannot install the packages of ${folder}:\n${stderr}`);
}
