import { toBase64 } from './encoding.js';

/** A file as an agent would give it, with its name. */
export async function toDataUrl(file: Blob & { name?: string }): Promise<string> {
  const name = file.name ? `;name=${encodeURIComponent(file.name)}` : '';
  return `data:${file.type}${name};base64,${await toBase64(file)}`;
}
