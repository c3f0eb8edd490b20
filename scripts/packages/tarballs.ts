import { execSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { shellLine } from '../shell-line.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Packs every package. The keys are their names without the scope, and the values their paths. */
export function packTarballs(folder: string): Map<string, string> {
  mkdirSync(folder, { recursive: true });
  const command = shellLine([
    'npm',
    'pack',
    '-w',
    'packages',
    '--json',
    '--pack-destination',
    folder,
  ]);
  const packed: { name: string; filename: string }[] = JSON.parse(
    execSync(command, { cwd: ROOT, encoding: 'utf8' }),
  );
  return new Map(
    packed.map(({ name, filename }) => [name.replace('@tesseron/', ''), join(folder, filename)]),
  );
}
