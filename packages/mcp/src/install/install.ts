import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '@tesseron/core/internal';
import { printable } from '../helpers/log.js';
import { UsageError } from '../settings/usage-error.js';
import type { Client } from './clients.js';
import { readConfig, writeConfig } from './config-file.js';
import type { Field } from './config-format.js';
import type { Surroundings } from './config-places.js';
import { entryIn, type Paths, valueAt, wantedFields } from './entry.js';
import { ENTRY_NAME } from './launch.js';
import { nextSteps } from './next-steps.js';
import { stableNodePath } from './node-path.js';
import { HELP, type InstallRequest, parseRequest } from './request.js';

export interface InstallContext extends Surroundings, Paths {
  /** Node, as the command line named it. */
  argv0?: string;
  print: (line: string) => void;
}

function withFields(text: string, client: Client, serversAt: string[], fields: Field[]): string {
  const edited = fields.reduce((draft, [keys, value]) => {
    const path = [...serversAt, ENTRY_NAME, ...keys];
    return client.format.withField(draft, path.slice(0, -1), path.at(-1) as string, value);
  }, text);
  const entry = entryIn(edited, client);
  if (fields.every(([keys, value]) => isDeepStrictEqual(valueAt(entry, keys), value)))
    return edited;
  throw new Error('its layout cannot be edited safely');
}

async function install(request: InstallRequest, context: InstallContext): Promise<void> {
  const { client, file } = request;
  const { print, cliPath } = context;
  const nodePath = stableNodePath(context.nodePath, context.argv0, context.env.PATH);
  const config = await readConfig(file);
  const serversAt = client.serversAt(config.text);
  const fields = wantedFields(config.text, request, { nodePath, cliPath });
  const text = withFields(config.text, client, serversAt, fields);
  const isCurrent = text === config.text;

  if (request.printOnly) {
    print(isCurrent ? `${file} already has:` : `Would set in ${file}:`);
    for (const line of withFields('', client, serversAt, fields).trimEnd().split('\n')) print(line);
  } else if (isCurrent) {
    print(`"${ENTRY_NAME}" in ${file} is up to date.`);
  } else {
    const outcome = entryIn(config.text, client) ? 'Updated' : 'Added';
    await writeConfig(file, { ...config, text });
    print(`${outcome} "${ENTRY_NAME}" in ${file}.`);
    for (const step of nextSteps(request, entryIn(text, client), context)) print(step);
    if (config.encoding.name !== 'UTF-8') {
      print(
        `The file is still ${config.encoding.name}. If ${client.title} ignores it, save it as UTF-8.`,
      );
    }
  }
}

function fail(exitCode: number, message: string): number {
  process.stderr.write(`tesseron-mcp: ${printable(message)}\n`);
  return exitCode;
}

/**
 * The `install` command. Resolves to its exit code: 1 if the config was left as it was, and 2 for
 * a usage mistake.
 *
 * @example
 * process.exitCode = await runInstall(['cursor', '--global'], context);
 */
export async function runInstall(argv: string[], context: InstallContext): Promise<number> {
  let request: InstallRequest | 'help';
  try {
    request = parseRequest(argv, context);
  } catch (error) {
    if (error instanceof UsageError) return fail(2, error.message);
    throw error;
  }
  if (request === 'help') {
    context.print(HELP);
    return 0;
  }
  try {
    await install(request, context);
    return 0;
  } catch (error) {
    return fail(
      1,
      `${request.file}: ${messageOf(error)}. Nothing was changed. Put that right, then run install again.`,
    );
  }
}
