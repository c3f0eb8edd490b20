import { join, resolve } from 'node:path';
import { variableOf } from '../settings/table.js';
import type { ConfigFormat, Field } from './config-format.js';
import {
  appDataFolder,
  claudeDesktopFolder,
  opencodeFileIn,
  type Surroundings,
  xdgConfigFolder,
} from './config-places.js';
import { json } from './json-config.js';
import { toml } from './toml-config.js';

export type Scope = 'project' | 'global';

export interface Client {
  title: string;
  format: ConfigFormat;
  /** The keys that lead to the servers, in a config with this text. */
  serversAt(text: string): string[];
  /** How an entry starts the gateway. `isOneList` puts the arguments in `command`. */
  stdio: { type?: string; isOneList?: boolean };
  /** How an entry names a URL, and the variable with the token. Absent if it cannot. */
  http?: { type?: string; token: Field; besideToken?: Field[] };
  /** What any entry needs, unless the person has set it. */
  defaults?: Field[];
  /** The first is the default. */
  files: Partial<Record<Scope, (surroundings: Surroundings) => string>>;
  /** The configs whose servers it starts only in a folder that the person has trusted. */
  needsTrust?: Scope[];
}

export const defaultScope = ({ files }: Client): Scope => Object.keys(files)[0] as Scope;

/** Configs get shared and committed, so an entry names this variable and never holds the token. */
export const TOKEN_VARIABLE = variableOf('token');

const bearer = (reference: string): Field => [['headers', 'Authorization'], `Bearer ${reference}`];
const SHELL_STYLE = bearer(`\${${TOKEN_VARIABLE}}`);
const EDITOR_STYLE = bearer(`\${env:${TOKEN_VARIABLE}}`);

const USUAL = { format: json, serversAt: () => ['mcpServers'], stdio: {} };

/** opencode 2 keeps its servers one level down. In 1, `servers` could only be a server's name. */
function opencodeServersAt(text: string): string[] {
  const inner = json.servers(text, ['mcp']).get('servers');
  return inner && !inner.fields.has('type') ? ['mcp', 'servers'] : ['mcp'];
}

export const CLIENTS: ReadonlyMap<string, Client> = new Map(
  Object.entries<Client>({
    'claude-code': {
      ...USUAL,
      title: 'Claude Code',
      http: { type: 'http', token: SHELL_STYLE },
      files: {
        project: ({ cwd }) => join(cwd, '.mcp.json'),
        global: ({ cwd, env, home }) => resolve(cwd, env.CLAUDE_CONFIG_DIR || home, '.claude.json'),
      },
    },
    'claude-desktop': {
      ...USUAL,
      title: 'Claude Desktop',
      files: { global: (at) => join(claudeDesktopFolder(at), 'claude_desktop_config.json') },
    },
    cursor: {
      ...USUAL,
      title: 'Cursor',
      http: { token: EDITOR_STYLE },
      files: {
        project: ({ cwd }) => join(cwd, '.cursor', 'mcp.json'),
        global: ({ home }) => join(home, '.cursor', 'mcp.json'),
      },
    },
    gemini: {
      ...USUAL,
      title: 'Gemini CLI',
      http: { type: 'http', token: SHELL_STYLE },
      files: {
        project: ({ cwd }) => join(cwd, '.gemini', 'settings.json'),
        global: ({ cwd, env, home }) =>
          resolve(cwd, env.GEMINI_CLI_HOME || home, '.gemini', 'settings.json'),
      },
      needsTrust: ['project', 'global'],
    },
    vscode: {
      title: 'VS Code',
      format: json,
      serversAt: () => ['servers'],
      stdio: { type: 'stdio' },
      http: { type: 'http', token: EDITOR_STYLE },
      files: {
        project: ({ cwd }) => join(cwd, '.vscode', 'mcp.json'),
        global: (at) => join(appDataFolder(at), 'Code', 'User', 'mcp.json'),
      },
    },
    codex: {
      title: 'Codex',
      format: toml,
      serversAt: () => ['mcp_servers'],
      stdio: {},
      http: { token: [['bearer_token_env_var'], TOKEN_VARIABLE] },
      files: {
        global: ({ cwd, env, home }) =>
          resolve(cwd, env.CODEX_HOME || join(home, '.codex'), 'config.toml'),
        project: ({ cwd }) => join(cwd, '.codex', 'config.toml'),
      },
      needsTrust: ['project'],
    },
    copilot: {
      ...USUAL,
      title: 'Copilot CLI',
      stdio: { type: 'stdio' },
      http: { type: 'http', token: SHELL_STYLE },
      defaults: [[['tools'], ['*']]],
      files: {
        global: ({ cwd, env, home }) =>
          resolve(cwd, env.COPILOT_HOME || join(home, '.copilot'), 'mcp-config.json'),
        project: ({ cwd }) => join(cwd, '.github', 'mcp.json'),
      },
      needsTrust: ['project'],
    },
    opencode: {
      title: 'opencode',
      format: json,
      serversAt: opencodeServersAt,
      stdio: { type: 'local', isOneList: true },
      http: {
        type: 'remote',
        token: bearer(`{env:${TOKEN_VARIABLE}}`),
        // Or it answers a wrong token by trying to sign in.
        besideToken: [[['oauth'], false]],
      },
      files: {
        project: ({ cwd }) => opencodeFileIn(cwd),
        global: (at) => opencodeFileIn(join(xdgConfigFolder(at), 'opencode')),
      },
    },
  }),
);
