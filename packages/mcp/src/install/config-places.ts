import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

/** Where a person's config files are looked for. */
export interface Surroundings {
  cwd: string;
  env: NodeJS.ProcessEnv;
  platform: NodeJS.Platform;
  home: string;
}

export const xdgConfigFolder = ({ env, home }: Surroundings): string =>
  env.XDG_CONFIG_HOME || join(home, '.config');

export function appDataFolder(surroundings: Surroundings): string {
  const { env, platform, home } = surroundings;
  if (platform === 'darwin') return join(home, 'Library', 'Application Support');
  if (platform === 'win32') return env.APPDATA || join(home, 'AppData', 'Roaming');
  return xdgConfigFolder(surroundings);
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** Windows gives an app from its Store a private copy of `%APPDATA%`, and the app reads that. */
export function claudeDesktopFolder(surroundings: Surroundings): string {
  const { env, platform, home } = surroundings;
  const packages = join(env.LOCALAPPDATA || join(home, 'AppData', 'Local'), 'Packages');
  const fromStore = (platform === 'win32' ? namesIn(packages) : [])
    .filter((name) => name.startsWith('Claude_'))
    .map((name) => join(packages, name, 'LocalCache', 'Roaming', 'Claude'))
    .find(existsSync);
  return fromStore ?? join(appDataFolder(surroundings), 'Claude');
}

/** opencode reads both names, and the one with comments wins. */
export function opencodeFileIn(folder: string): string {
  const withComments = join(folder, 'opencode.jsonc');
  return existsSync(withComments) ? withComments : join(folder, 'opencode.json');
}
