import type { ResourceEntry, TemplateVariables } from '@tesseron/core/internal';
import type { Pairing } from '../../pairing/pairing.js';
import { MAX_VARIABLES, percentDecode, percentEncode, UriTemplate } from './uri-template.js';

const SCHEME = 'tesseron://';
// Bounds the work of matching, since an app chooses the template.
const MAX_URI_LENGTH = 2048;

/** Where an agent finds one resource: a URI, or a template. */
export interface Address {
  uri: string;
  template?: UriTemplate;
  /** What every matching URI starts with. */
  prefix: string;
}

export const homeOf = (handle: string): string => `${SCHEME}${handle}/`;

export const defaultUri = (handle: string, name: string): string =>
  homeOf(handle) + percentEncode(name);

export function parseDefaultUri(uri: string): { handle: string; name: string } | undefined {
  const [, handle, name] = /^tesseron:\/\/([^/]+)\/(.+)$/s.exec(uri) ?? [];
  return handle && name ? { handle, name: percentDecode(name) } : undefined;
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
  if (
    uri.length > MAX_URI_LENGTH ||
    !/^[a-z][a-z\d+.-]*:\S+$/i.test(uri) ||
    !URL.canParse(uri.replace(/\{[^}]*\}/g, 'x'))
  ) {
    throw new Error('it is not a URI');
  }
  return toAddress(uri);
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
  return uri.length <= MAX_URI_LENGTH && uri.startsWith(prefix) ? template?.match(uri) : undefined;
}
