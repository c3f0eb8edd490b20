import { join, resolve } from 'node:path';
import type { ConfigFormat } from './config-format.js';
import { json } from './json-config.js';
import { toml } from './toml-config.js';

/** Where a person's config files are looked for. */
export interface Surroundings {
  cwd: string;
  env: NodeJS.ProcessEnv;
  platform: NodeJS.Platform;
  home: string;
}

export type Scope = 'project' | 'global';

export interface Client {
  title: string;
  format: ConfigFormat;
  /** The key that holds the servers. */
  key: string;
  /** What an entry needs besides `command` and `args`. */
  fields?: Record<string, string>;
  /** The first is the default. */
  files: Partial<Record<Scope, (surroundings: Surroundings) => string>>;
}

function appDataFolder({ env, platform, home }: Surroundings): string {
  if (platform === 'darwin') return join(home, 'Library', 'Application Support');
  if (platform === 'win32') return env.APPDATA || join(home, 'AppData', 'Roaming');
  return env.XDG_CONFIG_HOME || join(home, '.config');
}

const inProjectOrHome = (path: string): Client['files'] => ({
  project: ({ cwd }) => join(cwd, path),
  global: ({ home }) => join(home, path),
});

const USUAL = { format: json, key: 'mcpServers' };

export const CLIENTS: ReadonlyMap<string, Client> = new Map(
  Object.entries<Client>({
    'claude-code': {
      ...USUAL,
      title: 'Claude Code',
      files: {
        project: ({ cwd }) => join(cwd, '.mcp.json'),
        global: ({ cwd, env, home }) => resolve(cwd, env.CLAUDE_CONFIG_DIR || home, '.claude.json'),
      },
    },
    'claude-desktop': {
      ...USUAL,
      title: 'Claude Desktop',
      files: { global: (at) => join(appDataFolder(at), 'Claude', 'claude_desktop_config.json') },
    },
    cursor: { ...USUAL, title: 'Cursor', files: inProjectOrHome('.cursor/mcp.json') },
    gemini: { ...USUAL, title: 'Gemini CLI', files: inProjectOrHome('.gemini/settings.json') },
    vscode: {
      title: 'VS Code',
      format: json,
      key: 'servers',
      fields: { type: 'stdio' },
      files: { project: ({ cwd }) => join(cwd, '.vscode', 'mcp.json') },
    },
    codex: {
      title: 'Codex',
      format: toml,
      key: 'mcp_servers',
      files: {
        global: ({ cwd, env, home }) =>
          resolve(cwd, env.CODEX_HOME || join(home, '.codex'), 'config.toml'),
      },
    },
  }),
);
