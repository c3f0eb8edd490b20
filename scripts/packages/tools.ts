import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Has its own lockfile, and is installed on first use. */
export const TOOLS = fileURLToPath(new URL('tools', import.meta.url));

export const toolFile = (path: string): string => join(TOOLS, 'node_modules', path);

/** A native program. npm has installed only the packages that fit this machine. */
export function toolBinary(scope: string, ...paths: string[]): string {
  const binary = readdirSync(toolFile(scope))
    .flatMap((name) => paths.map((path) => toolFile(join(scope, name, path))))
    .flatMap((path) => [path, `${path}.exe`])
    .find(existsSync);
  if (!binary) throw new Error(`${toolFile(scope)} has no ${paths[0]} for this machine.`);
  return binary;
}
