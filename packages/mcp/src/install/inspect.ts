import { existsSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { messageOf } from '@tesseron/core/internal';
import { CLIENTS, type Client, defaultScope, TOKEN_VARIABLE } from './clients.js';
import { readConfig } from './config-file.js';
import type { ServerEntry } from './config-format.js';
import type { Surroundings } from './config-places.js';
import { valueAt } from './entry.js';
import { ENTRY_NAME, type Launch, launchOf } from './launch.js';

export interface ConfigReport {
  client: string;
  file: string;
  problem?: string;
}

interface Place {
  name: string;
  client: Client;
  scope: string;
  file: string;
}

/** Clients expand these themselves, each in its own way. */
const HAS_VARIABLE = /[$%]|^~/;

/** A bare name is looked up on the client's own PATH, which cannot be known here. */
function isMissing(path: string, projectFolder: string | undefined): boolean {
  if (HAS_VARIABLE.test(path) || !/[\\/]/.test(path)) return false;
  if (isAbsolute(path)) return !existsSync(path);
  return projectFolder !== undefined && !existsSync(resolve(projectFolder, path));
}

function faultOf({ command, cli }: Launch, projectFolder: string | undefined): string | undefined {
  if (cli.startsWith('@tesseron/')) return `it fetches ${cli}, which is not this gateway`;
  const missing = [command, cli].find((path) => isMissing(path, projectFolder));
  return missing && `it points at ${missing}, which does not exist`;
}

function readsTokenVariable(entry: ServerEntry, { http }: Client): boolean {
  return http !== undefined && valueAt(entry, http.token[0]) === http.token[1];
}

/** `undefined` if the file is absent, or has no Tesseron entry. */
async function inspect(
  place: Place,
  { cwd, env }: Surroundings,
): Promise<ConfigReport | undefined> {
  const { name, client, scope, file } = place;
  const report = { client: name, file };
  try {
    const { text } = await readConfig(file);
    const paths = [client.serversAt(text)];
    // `claude mcp add` keeps a project's servers in the home config.
    if (name === 'claude-code') paths.push(['projects', cwd, 'mcpServers']);
    const ours = paths
      .flatMap((path) => [...client.format.servers(text, path)])
      .map(([entryName, entry]) => ({ entryName, entry, launch: launchOf(entryName, entry) }))
      .filter(({ entryName, launch }) => launch || entryName === ENTRY_NAME);
    const projectFolder = scope === 'project' ? cwd : undefined;
    const fault = ours.map(({ launch }) => launch && faultOf(launch, projectFolder)).find(Boolean);
    if (fault) {
      const option = scope === defaultScope(client) ? '' : ` --${scope}`;
      return { ...report, problem: `${fault}. Run: tesseron-mcp install ${name}${option}` };
    }
    if (!env[TOKEN_VARIABLE] && ours.some(({ entry }) => readsTokenVariable(entry, client))) {
      const problem = `it reads the token from ${TOKEN_VARIABLE}, which is not set here. Set it where you start ${client.title}`;
      return { ...report, problem };
    }
    return ours.length ? report : undefined;
  } catch (error) {
    return { ...report, problem: `it cannot be read (${messageOf(error)})` };
  }
}

/**
 * Every client config, in the project or at home, that has a Tesseron entry or cannot be read.
 *
 * @example
 * const broken = (await inspectClientConfigs(context)).filter(({ problem }) => problem);
 */
export async function inspectClientConfigs(context: Surroundings): Promise<ConfigReport[]> {
  // By file, since in the home folder a client's two configs are one.
  const places = new Map<string, Place>();
  for (const [name, client] of CLIENTS) {
    for (const scope of ['project', 'global'] as const) {
      const file = client.files[scope]?.(context);
      if (file) places.set(file, { name, client, scope, file });
    }
  }
  const reports = await Promise.all([...places.values()].map((at) => inspect(at, context)));
  return reports.filter((report) => report !== undefined);
}
