import { randomInt } from 'node:crypto';

// No I, L, O, 0 or 1, which people confuse.
const ALPHABET = 'ABCDEFGHJKMNPQRSTUVWXYZ23456789';

/** Six characters, in the form that `normalizeCode` gives. */
export function mintCode(): string {
  return Array.from({ length: 6 }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
}

export function displayCode(code: string): string {
  return `${code.slice(0, 4)}-${code.slice(4)}`;
}

/** Ignores case, width, spaces, dashes and punctuation. */
export function normalizeCode(typed: string): string {
  return typed
    .normalize('NFKC')
    .toUpperCase()
    .replace(/[^\p{Lu}\p{Lo}\p{N}]/gu, '');
}
