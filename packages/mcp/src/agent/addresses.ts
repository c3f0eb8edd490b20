import { UriTemplate } from '@modelcontextprotocol/server';
import type { ResourceEntry, TemplateVariables } from '@tesseron/core/internal';
import type { Pairing } from '../pairing/pairing.js';

const SCHEME = 'tesseron://';
// These bound the work of matching, since an app chooses the template.
const MAX_URI_LENGTH = 2048;
const MAX_VARIABLES = 8;

/** Where an agent finds one resource: a URI, or a template. */
export interface Address {
  uri: string;
  template?: UriTemplate;
  /** What every matching URI starts with. */
  prefix: string;
}

export const homeOf = (handle: string): string => `${SCHEME}${handle}/`;

export const defaultUri = (handle: string, name: string): string =>
  // Through a buffer, because `encodeURIComponent` throws on half a surrogate pair.
  homeOf(handle) + encodeURIComponent(Buffer.from(name).toString());

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function parseDefaultUri(uri: string): { handle: string; name: string } | undefined {
  const [, handle, name] = /^tesseron:\/\/([^/]+)\/(.+)$/s.exec(uri) ?? [];
  return handle && name ? { handle, name: decode(name) } : undefined;
}

function toAddress(uri: string): Address {
  if (!uri.includes('{')) return { uri, prefix: uri };
  return { uri, template: new UriTemplate(uri), prefix: uri.slice(0, uri.indexOf('{')) };
}

/** The address that the app asked for. Throws why it cannot have it. */
export function requestedAddress({ app, handle }: Pairing, requested: string): Address {
  // A second instance asks in the name of the first.
  const own = homeOf(app.id);
  const uri = requested.startsWith(own) ? homeOf(handle) + requested.slice(own.length) : requested;
  if (/^tesseron:/i.test(uri) && !requested.startsWith(own)) {
    throw new Error(`only ${own} belongs to this app`);
  }
  const sample = uri.replace(/\{[^}]*\}/g, 'x');
  if (
    uri.length > MAX_URI_LENGTH ||
    !/^[a-z][a-z\d+.-]*:\S+$/i.test(uri) ||
    !URL.canParse(sample)
  ) {
    throw new Error('it is not a URI');
  }
  const address = toAddress(uri);
  if ((address.template?.variableNames.length ?? 0) > MAX_VARIABLES || /\}\{[^?&/.]/.test(uri)) {
    throw new Error(`a template takes up to ${MAX_VARIABLES} variables, with text between them`);
  }
  return address;
}

/** The address that nobody else can have. A template keeps its variables. */
export function fallbackAddress({ handle }: Pairing, { name, uri = '' }: ResourceEntry): Address {
  const variables = [...uri.slice(0, MAX_URI_LENGTH).matchAll(/\{([^}]*)\}/g)].flatMap(
    ([, names]) => names?.match(/\w+/g) ?? [],
  );
  const path = variables.slice(0, MAX_VARIABLES).map((variable) => `/{${variable}}`);
  return toAddress(defaultUri(handle, name) + path.join(''));
}

export function matchAddress(
  { template, prefix }: Address,
  uri: string,
): TemplateVariables | undefined {
  const match = uri.length <= MAX_URI_LENGTH && uri.startsWith(prefix) && template?.match(uri);
  if (!match) return undefined;
  return Object.fromEntries(
    Object.entries(match).map(([name, value]) => [name, decode(`${value}`)]),
  );
}
