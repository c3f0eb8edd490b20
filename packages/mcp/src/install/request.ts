import { join, resolve } from 'node:path';
import { splitArguments } from '../settings/arguments.js';
import { settingsFromCommandLine } from '../settings/resolve.js';
import { FLAGS_WITH_VALUES, settingOf } from '../settings/table.js';
import { UsageError } from '../settings/usage-error.js';
import { CLIENTS, type Client, defaultScope, type Scope, TOKEN_VARIABLE } from './clients.js';
import type { Surroundings } from './config-places.js';

/** A gateway that `serve` runs, and the way that the client's config names one. */
export interface HttpTarget {
  url: string;
  needsToken: boolean;
  form: NonNullable<Client['http']>;
}

export interface InstallRequest {
  client: Client;
  file: string;
  /** Absent if the person named the file. */
  scope?: Scope;
  printOnly: boolean;
  gatewayFlags: string[];
  http?: HttpTarget;
}

const CLIENT_NAMES = [...CLIENTS.keys()].join(', ');

export const HELP = `Adds this gateway to an MCP client's config, and keeps the rest of that file.

Usage:
  tesseron-mcp install <client> [options] [-- gateway options]

Clients:
  ${CLIENT_NAMES}

Options:
  --print          Show the entry, and write nothing
  --project        Use the config in this folder (the default, if the client has one)
  --global         Use the config in your home folder
  --config FILE    Use this file
  --url URL        Use the gateway that "serve" runs there, with the token in ${TOKEN_VARIABLE}
  --no-auth        With --url: send no token

Examples:
  tesseron-mcp install cursor --global -- --allow-origin https://app.example.com
  tesseron-mcp install claude-code --url http://127.0.0.1:7476/mcp`;

function clientNamed(names: string[]): Client {
  const [name, extra] = names;
  if (name === undefined) throw new UsageError(`install needs a client: ${CLIENT_NAMES}.`);
  if (extra !== undefined) {
    throw new UsageError(`install takes one client, so ${JSON.stringify(extra)} is one too many.`);
  }
  const client = CLIENTS.get(name.toLowerCase().replace(/^gemini-cli$/, 'gemini'));
  if (client) return client;
  throw new UsageError(`Unknown client ${JSON.stringify(name)}. Use one of ${CLIENT_NAMES}.`);
}

function fileFor(client: Client, scope: Scope, surroundings: Surroundings): string {
  const locate = client.files[scope];
  if (locate) return locate(surroundings);
  throw new UsageError(
    `install knows no ${scope} config for ${client.title}. Leave out --${scope}, or use --config FILE.`,
  );
}

/** No shell expands the tilde in `--config=~/x`, and Windows shells expand none. */
function resolveFile(path: string, { cwd, home }: Surroundings): string {
  return /^~[\\/]/.test(path) ? join(home, path.slice(2)) : resolve(cwd, path);
}

/** The message never repeats the text, which may hold a secret. */
function parseUrl(text = ''): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new UsageError(
      '--url takes the MCP address that serve prints, such as http://127.0.0.1:7476/mcp.',
    );
  }
  if (url.username || url.password || url.hash) {
    throw new UsageError(
      `--url takes no password and no "#" part, which would put a secret in the config. Use the MCP address that serve prints; the token goes in ${TOKEN_VARIABLE}.`,
    );
  }
  // The root is the inspector's page.
  if (url.pathname === '/') url.pathname = '/mcp';
  return url.href;
}

function httpTarget(client: Client, url: string, gatewayFlags: string[]): HttpTarget {
  if (!client.http) {
    throw new UsageError(
      `${client.title}'s config cannot name a URL. Leave out --url, and it starts a gateway of its own.`,
    );
  }
  const { given } = splitArguments(gatewayFlags, FLAGS_WITH_VALUES);
  const misplaced = given.find(({ flag }) => flag !== '--no-auth')?.flag;
  if (misplaced) {
    const remedy = misplaced === '--token' ? `Set ${TOKEN_VARIABLE}` : 'Give it to serve';
    throw new UsageError(`${misplaced} has no place in an entry with --url. ${remedy} instead.`);
  }
  return { url, needsToken: !settingsFromCommandLine(gatewayFlags, {}).noAuth, form: client.http };
}

/** Reads what follows `install`. A mistake is a `UsageError`. */
export function parseRequest(argv: string[], surroundings: Surroundings): InstallRequest | 'help' {
  if (argv.includes('--help') || argv.includes('-h')) return 'help';
  const { given, rest = [] } = splitArguments(argv, ['--config', '--url', ...FLAGS_WITH_VALUES]);
  const gatewayFlags: string[] = [];
  const names: string[] = [];
  const places = new Set<string>();
  let config: string | undefined;
  let url: string | undefined;
  let scope: Scope | undefined;
  let printOnly = false;

  for (const { flag, value, words } of given) {
    const [word] = words;
    if (!flag) names.push(...words);
    else if (word === '--print') printOnly = true;
    else if (flag === '--url') url = parseUrl(value);
    // PowerShell drops the "--" that should stand before these.
    else if (settingOf(flag)) gatewayFlags.push(...words);
    else if (word === '--project' || word === '--global') {
      scope = word === '--project' ? 'project' : 'global';
      places.add(word);
    } else if (flag === '--config') {
      if (!value) throw new UsageError('--config needs a file.');
      config = value;
      places.add(flag);
    } else {
      throw new UsageError(`Unknown option ${JSON.stringify(word)}. See install --help.`);
    }
  }
  if (places.size > 1) throw new UsageError(`Use only one of ${[...places].join(' and ')}.`);
  gatewayFlags.push(...rest);
  // A bad flag would otherwise show only as a server that fails to start inside the client.
  settingsFromCommandLine(gatewayFlags, {});

  const client = clientNamed(names);
  const http = url ? httpTarget(client, url, gatewayFlags) : undefined;
  const request = { client, printOnly, gatewayFlags, http };
  if (config) return { ...request, file: resolveFile(config, surroundings) };
  scope ??= defaultScope(client);
  return { ...request, scope, file: fileFor(client, scope, surroundings) };
}
