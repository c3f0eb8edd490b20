import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';

export const digestOf = (bytes: Uint8Array): string =>
  createHash('sha256').update(bytes).digest('hex');

/** The path or link in a result's note, which is its last line. */
export const placeIn = (note: string): string => note.split('\n').at(-1) ?? '';

/** The bytes of a saved file, as its agent would get them. */
export async function fetchSaved(note: string): Promise<Buffer> {
  const place = placeIn(note);
  if (!/^https?:/.test(place)) return readFile(place);
  return Buffer.from(await (await fetch(place)).arrayBuffer());
}

/** What a handler can say of a file, for a test to check. */
export const factsOf = async (file: File): Promise<object> => ({
  name: file.name,
  type: file.type,
  digest: digestOf(new Uint8Array(await file.arrayBuffer())),
});
