/** Ignores case, width, spaces, dashes and punctuation. */
export function normalizeCode(typed: string): string {
  return typed
    .normalize('NFKC')
    .toUpperCase()
    .replace(/[^\p{Lu}\p{Lo}\p{N}]/gu, '');
}
