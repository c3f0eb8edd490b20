// Installs and builds whatever is missing. Plain JavaScript, because it runs before any install.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { removeStaleFiles } from './build/stale-files.js';

const root = fileURLToPath(new URL('..', import.meta.url));

/** @param {string} command */
function run(command) {
  const env = { ...process.env, TURBO_TELEMETRY_DISABLED: '1' };
  const { status } = spawnSync(command, { cwd: root, env, shell: true, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * @param {string} path
 * @returns {number}
 */
function modifiedAt(path) {
  return statSync(root + path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

// `prepare` runs inside an install, which must not start another.
const mayInstall = !process.argv.includes('--no-install');
if (mayInstall && modifiedAt('node_modules/.package-lock.json') < modifiedAt('package-lock.json')) {
  run('npm ci --ignore-scripts --include=dev --no-audit --no-fund');
}
run('npm exec --no -- turbo run build');
for (const name of readdirSync(`${root}packages`)) removeStaleFiles(`${root}packages/${name}`);
