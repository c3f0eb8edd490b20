// No I, L, O, 0 or 1, which people confuse.
const ALPHABET = 'ABCDEFGHJKMNPQRSTUVWXYZ23456789';

/** Six random characters, in upper case and with no dash. */
export function mintCode(): string {
  const numbers = crypto.getRandomValues(new Uint32Array(6));
  return Array.from(numbers, (number) => ALPHABET[number % ALPHABET.length]).join('');
}

export const displayCode = (code: string): string => code.replace(/.{4}(?=.)/g, '$&-');
