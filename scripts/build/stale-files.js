import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/** Where a package's build lists what it put in `dist`. */
export const BUILT_FILES = '.turbo/built-files.json';

/**
 * Turbo restores a cached build on top of whatever is there, as after a change of branch.
 *
 * @param {string} folder A package's.
 * @returns {void}
 */
export function removeStaleFiles(folder) {
  const list = join(folder, BUILT_FILES);
  const dist = join(folder, 'dist');
  if (!existsSync(list) || !existsSync(dist)) return;
  const built = new Set(JSON.parse(readFileSync(list, 'utf8')));
  for (const file of readdirSync(dist, { recursive: true, encoding: 'utf8' })) {
    if (!built.has(file)) rmSync(join(dist, file), { recursive: true, force: true });
  }
}
