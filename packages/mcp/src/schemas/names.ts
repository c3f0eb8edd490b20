const MAX_LENGTH = 48;
const PORTABLE = /^[A-Za-z0-9_-]{1,48}$/;
const HASH_LENGTH = 6;
const STEM_LENGTH = MAX_LENGTH - HASH_LENGTH - 1;
const MIN_PREFIX_LENGTH = 12;
const READABLE_ATTEMPTS = 16;

/** FNV-1a, since loading `node:crypto` would slow the gateway's start. */
function hash(text: string): string {
  let state = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) {
    state = Math.imul(state ^ text.charCodeAt(at), 0x01000193);
  }
  return (state >>> 0).toString(36).padStart(HASH_LENGTH, '0').slice(-HASH_LENGTH);
}

function readable(text: string): string {
  return text
    .slice(0, 4 * MAX_LENGTH)
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .replace(/[^A-Za-z0-9_-]+/g, '_');
}

function stemOf(prefix: string | undefined, name: string): string {
  const tail = readable(name);
  if (!prefix) return tail.slice(0, STEM_LENGTH);
  const prefixLength = Math.max(MIN_PREFIX_LENGTH, STEM_LENGTH - '__'.length - tail.length);
  return `${readable(prefix).slice(0, prefixLength)}__${tail}`.slice(0, STEM_LENGTH);
}

const PORTABLE_FIELD = /^[a-zA-Z0-9_.-]{1,64}$/;

export const isPortableField = (name: string): boolean => PORTABLE_FIELD.test(name);

/** A name for a field that model APIs refuse. With its hash, no caller sends it by chance. */
export function portableFieldName(name: string, isTaken: (candidate: string) => boolean): string {
  const stem =
    readable(name)
      .replace(/^_+|_+$/g, '')
      .slice(0, STEM_LENGTH) || 'field';
  for (let attempt = 0; ; attempt++) {
    const candidate = `${stem}_${hash(`${attempt}:${name}`)}`;
    if (!isTaken(candidate)) return candidate;
  }
}

/**
 * A free name that every client and model API takes. One that had to change ends in a hash of the
 * original, so it is the same in every session.
 *
 * @example
 * portableName('shop', 'addToCart', (name) => tools.has(name)); // 'shop__addToCart'
 */
export function portableName(
  prefix: string | undefined,
  name: string,
  isTaken: (candidate: string) => boolean,
): string {
  const preferred = prefix ? `${prefix}__${name}` : name;
  if (PORTABLE.test(preferred) && !isTaken(preferred)) return preferred;
  const stem = stemOf(prefix, name);
  const identity = hash(JSON.stringify([prefix, name]));
  for (let attempt = 0; ; attempt++) {
    // The caller may reserve every name that starts a certain way, so the stem goes in the end.
    const start = attempt < READABLE_ATTEMPTS ? stem : 'tool';
    const candidate = `${start}_${attempt ? hash(`${attempt}:${identity}`) : identity}`;
    if (!isTaken(candidate)) return candidate;
  }
}
