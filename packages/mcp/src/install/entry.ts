import type { Client } from './clients.js';
import { ConfigError, type Field, type ServerEntry } from './config-format.js';
import { mergeFlags } from './gateway-flags.js';
import { ENTRY_NAME, launchOf } from './launch.js';
import type { HttpTarget, InstallRequest } from './request.js';

/** What starts this gateway. Absolute, since desktop apps lack the shell's PATH. */
export interface Paths {
  nodePath: string;
  cliPath: string;
}

export const entryIn = (text: string, client: Client): ServerEntry | undefined =>
  client.format.servers(text, client.serversAt(text)).get(ENTRY_NAME);

/** Keys match in any case, as the names of headers do. */
export function valueAt(entry: ServerEntry | undefined, keys: string[]): unknown {
  return keys.reduce<unknown>(
    (value, key) =>
      Object.entries(value ?? {}).find(([name]) => name.toLowerCase() === key.toLowerCase())?.[1],
    Object.fromEntries(entry?.fields ?? []),
  );
}

const hasAny = (entry: ServerEntry, names: string[]): boolean =>
  names.some((name) => entry.fields.has(name));

const unlessSet = (entry: ServerEntry | undefined, fields: Field[] = []): Field[] =>
  fields.filter(([keys]) => valueAt(entry, keys) === undefined);

const typeField = (type: string | undefined): Field[] => (type ? [[['type'], type]] : []);

function taken(text: string, entry: ServerEntry, wanted: string): ConfigError {
  const fault = `"${ENTRY_NAME}" is there, but not as ${wanted}; rename or remove it`;
  return new ConfigError(text, entry.offset, fault);
}

/** Flags that the entry has are kept. */
function stdioFields(text: string, request: InstallRequest, paths: Paths): Field[] {
  const entry = entryIn(text, request.client);
  const launch = entry && launchOf(ENTRY_NAME, entry);
  if (entry && !launch && hasAny(entry, ['command', 'args', 'url', 'httpUrl'])) {
    throw taken(text, entry, 'a command that starts the gateway');
  }
  const gatewayFlags = mergeFlags(launch?.gatewayFlags ?? [], request.gatewayFlags);
  const args = [...(launch?.nodeFlags ?? []), paths.cliPath, ...gatewayFlags];
  const { type, isOneList } = request.client.stdio;
  if (isOneList) return [...typeField(type), [['command'], [paths.nodePath, ...args]]];
  return [...typeField(type), [['command'], paths.nodePath], [['args'], args]];
}

/** A token that the person gave in their own way is kept. */
function httpFields(text: string, client: Client, { url, needsToken, form }: HttpTarget): Field[] {
  const entry = entryIn(text, client);
  if (entry && hasAny(entry, ['command', 'args'])) throw taken(text, entry, 'a URL');
  // Gemini's older name for the field wins over the newer.
  const urlField = entry?.fields.has('httpUrl') ? 'httpUrl' : 'url';
  const token = needsToken ? [form.token, ...(form.besideToken ?? [])] : [];
  return [...typeField(form.type), [[urlField], url], ...unlessSet(entry, token)];
}

/** The fields to set in a config with this text. Throws if its entry is of another kind. */
export function wantedFields(text: string, request: InstallRequest, paths: Paths): Field[] {
  const { client, http } = request;
  return [
    ...(http ? httpFields(text, client, http) : stdioFields(text, request, paths)),
    ...unlessSet(entryIn(text, client), client.defaults),
  ];
}
