import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '@tesseron/core/internal';
import { printable } from '../helpers/log.js';
import { UsageError } from '../settings/usage-error.js';
import type { Client, Surroundings } from './clients.js';
import { readConfig, writeConfig } from './config-file.js';
import { ConfigError, type FieldValue, type ServerEntry } from './config-format.js';
import { mergeFlags } from './gateway-flags.js';
import { ENTRY_NAME, launchOf } from './launch.js';
import { HELP, type InstallRequest, parseRequest } from './request.js';

export interface InstallContext extends Surroundings {
  cliPath: string;
  nodePath: string;
  print: (line: string) => void;
}

type Fields = [name: string, value: FieldValue][];

const entryIn = (text: string, { format, key }: Client): ServerEntry | undefined =>
  format.servers(text, [key]).get(ENTRY_NAME);

/** Absolute paths, since desktop apps lack the shell's PATH. Flags that the entry has are kept. */
function wantedFields(text: string, request: InstallRequest, context: InstallContext): Fields {
  const entry = entryIn(text, request.client);
  const launch = entry && launchOf(ENTRY_NAME, entry);
  const isInUse = ['command', 'args', 'url', 'httpUrl'].some((field) => entry?.fields.has(field));
  if (entry && isInUse && !launch) {
    const fault = `"${ENTRY_NAME}" is there, but not as a command that starts the gateway; rename or remove it`;
    throw new ConfigError(text, entry.offset, fault);
  }
  const gatewayFlags = mergeFlags(launch?.gatewayFlags ?? [], request.gatewayFlags);
  return [
    ...Object.entries(request.client.fields ?? {}),
    ['command', context.nodePath],
    ['args', [...(launch?.nodeFlags ?? []), context.cliPath, ...gatewayFlags]],
  ];
}

function withFields(text: string, client: Client, fields: Fields): string {
  const path = [client.key, ENTRY_NAME];
  const edited = fields.reduce(
    (draft, [name, value]) => client.format.withField(draft, path, name, value),
    text,
  );
  const written = entryIn(edited, client)?.fields;
  if (fields.every(([name, value]) => isDeepStrictEqual(written?.get(name), value))) return edited;
  throw new Error('its layout cannot be edited safely');
}

async function install(request: InstallRequest, context: InstallContext): Promise<void> {
  const { client, file } = request;
  const { print } = context;
  const config = await readConfig(file);
  const fields = wantedFields(config.text, request, context);
  const text = withFields(config.text, client, fields);
  const isCurrent = text === config.text;

  if (request.printOnly) {
    print(isCurrent ? `${file} already has:` : `Would set in ${file}:`);
    for (const line of withFields('', client, fields).trimEnd().split('\n')) print(line);
  } else if (isCurrent) {
    print(`"${ENTRY_NAME}" in ${file} is up to date.`);
  } else {
    const outcome = entryIn(config.text, client) ? 'Updated' : 'Added';
    await writeConfig(file, { ...config, text });
    print(`${outcome} "${ENTRY_NAME}" in ${file}.`);
    print(`Restart ${client.title}, open your app, and give the agent the code that it shows.`);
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
