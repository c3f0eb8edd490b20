import { join, resolve } from 'node:path';
import { splitArguments } from '../settings/arguments.js';
import { settingsFromCommandLine } from '../settings/resolve.js';
import { UsageError } from '../settings/usage-error.js';
import { CLIENTS, type Client, type Scope, type Surroundings } from './clients.js';

export interface InstallRequest {
  client: Client;
  file: string;
  printOnly: boolean;
  gatewayFlags: string[];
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

Example:
  tesseron-mcp install cursor --global -- --allow-origin https://app.example.com`;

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

function fileFor(client: Client, scope: Scope | undefined, surroundings: Surroundings): string {
  const locate = scope ? client.files[scope] : Object.values(client.files)[0];
  if (locate) return locate(surroundings);
  throw new UsageError(
    `install knows no ${scope} config for ${client.title}. Leave out --${scope}, or use --config FILE.`,
  );
}

/** No shell expands the tilde in `--config=~/x`, and Windows shells expand none. */
function resolveFile(path: string, { cwd, home }: Surroundings): string {
  return /^~[\\/]/.test(path) ? join(home, path.slice(2)) : resolve(cwd, path);
}

/** Reads what follows `install`. A mistake is a `UsageError`. */
export function parseRequest(argv: string[], surroundings: Surroundings): InstallRequest | 'help' {
  if (argv.includes('--help') || argv.includes('-h')) return 'help';
  const { given, rest: gatewayFlags = [] } = splitArguments(argv, ['--config']);
  const names: string[] = [];
  const places = new Set<string>();
  let config: string | undefined;
  let scope: Scope | undefined;
  let printOnly = false;

  for (const { flag, value, words } of given) {
    const [word] = words;
    if (!flag) names.push(...words);
    else if (word === '--print') printOnly = true;
    else if (word === '--project' || word === '--global') {
      scope = word === '--project' ? 'project' : 'global';
      places.add(word);
    } else if (flag === '--config') {
      if (!value) throw new UsageError('--config needs a file.');
      config = value;
      places.add(flag);
    } else {
      throw new UsageError(
        `Unknown option ${JSON.stringify(word)}. The gateway's options go after "--". See install --help.`,
      );
    }
  }
  if (places.size > 1) throw new UsageError(`Use only one of ${[...places].join(' and ')}.`);
  // A bad flag would otherwise show only as a server that fails to start inside the client.
  settingsFromCommandLine(gatewayFlags, {});

  const client = clientNamed(names);
  const file = config ? resolveFile(config, surroundings) : fileFor(client, scope, surroundings);
  return { client, file, printOnly, gatewayFlags };
}
