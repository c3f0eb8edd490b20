import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Folders with a lockfile of their own, which pins the agents' versions. */
export const MAIN_PROGRAMS = fileURLToPath(new URL('../programs', import.meta.url));
export const MORE_PROGRAMS = fileURLToPath(new URL('../more-programs', import.meta.url));

/** How the packages with a binary end their names. */
export const PLATFORM = `linux-${process.arch}`;

export const installed = (programs: string, path: string): string =>
  join(programs, 'node_modules', path);

export const NODE_22 = installed(MAIN_PROGRAMS, `node-${PLATFORM}/bin/node`);
