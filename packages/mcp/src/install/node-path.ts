import { realpathSync } from 'node:fs';
import { basename, delimiter, isAbsolute, join } from 'node:path';

/** Links that go with a shell or with a project's packages, and so sooner than Node does. */
const SHORT_LIVED = /[\\/](?:fnm_multishells|node_modules)[\\/]/;

function targetOf(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}

/**
 * The path of this Node that best survives an upgrade. Node knows itself by its real path, which
 * package managers put in a folder named for the version, behind a link that stays.
 */
export function stableNodePath(execPath: string, argv0 = '', searchPath = ''): string {
  const real = targetOf(execPath);
  if (!real) return execPath;
  const hasVersion = /\d/.test(real);
  const candidates = [
    argv0,
    ...searchPath.split(delimiter).map((folder) => join(folder, basename(execPath))),
    execPath.replace(/^(\/snap\/node\/)\d+/, '$1current'),
  ];
  const stable = candidates
    .filter((path) => isAbsolute(path) && !SHORT_LIVED.test(path))
    .find((path) => targetOf(path) === real && !(hasVersion && path === real));
  return stable ?? execPath;
}
