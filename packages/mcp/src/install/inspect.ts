import { existsSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { messageOf } from '@tesseron/core/internal';
import { CLIENTS, type Client, type Surroundings } from './clients.js';
import { readConfig } from './config-file.js';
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

/** `undefined` if the file is absent, or has no Tesseron entry. */
async function inspect(place: Place, cwd: string): Promise<ConfigReport | undefined> {
  const { name, client, scope, file } = place;
  const report = { client: name, file };
  // `claude mcp add` keeps a project's servers in the home config.
  const paths = [[client.key], ...(name === 'claude-code' ? [['projects', cwd, client.key]] : [])];
  try {
    const { text } = await readConfig(file);
    const ours = paths
      .flatMap((path) => [...client.format.servers(text, path)])
      .map(([entryName, entry]) => ({ entryName, launch: launchOf(entryName, entry) }))
      .filter(({ entryName, launch }) => launch || entryName === ENTRY_NAME);
    const projectFolder = scope === 'project' ? cwd : undefined;
    const fault = ours.map(({ launch }) => launch && faultOf(launch, projectFolder)).find(Boolean);
    if (!fault) return ours.length ? report : undefined;
    const isDefault = Object.keys(client.files)[0] === scope;
    const remedy = `tesseron-mcp install ${name}${isDefault ? '' : ` --${scope}`}`;
    return { ...report, problem: `${fault}. Run: ${remedy}` };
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
    for (const [scope, locate] of Object.entries(client.files)) {
      const file = locate(context);
      places.set(file, { name, client, scope, file });
    }
  }
  const reports = await Promise.all([...places.values()].map((at) => inspect(at, context.cwd)));
  return reports.filter((report) => report !== undefined);
}
