import { ConfigError } from './config-format.js';

export interface Encoding {
  name: 'UTF-8' | 'UTF-16 LE' | 'UTF-16 BE';
  hasMark: boolean;
}

export const PLAIN: Encoding = { name: 'UTF-8', hasMark: false };

const MARK = '\ufeff';

/** A config starts with a mark or with ASCII, so without a mark a zero byte gives UTF-16 away. */
function detect([first, second]: Buffer): Encoding['name'] {
  if ((first === 0xfe && second === 0xff) || first === 0) return 'UTF-16 BE';
  return (first === 0xff && second === 0xfe) || second === 0 ? 'UTF-16 LE' : 'UTF-8';
}

export function encode(text: string, { name, hasMark }: Encoding): Buffer {
  const bytes = Buffer.from(hasMark ? MARK + text : text, name === 'UTF-8' ? 'utf8' : 'utf16le');
  return name === 'UTF-16 BE' ? bytes.swap16() : bytes;
}

function decodeLeniently(bytes: Buffer, name: Encoding['name']): string {
  if (name === 'UTF-8') return bytes.toString('utf8');
  const pairs = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  const text = (name === 'UTF-16 BE' ? pairs.swap16() : pairs).toString('utf16le');
  return text.replace(/\p{Surrogate}/gu, '\ufffd');
}

/** The text, and how to write it back. Throws unless writing it back would give the same bytes. */
export function decode(bytes: Buffer): { text: string; encoding: Encoding } {
  const name = detect(bytes);
  const marked = decodeLeniently(bytes, name);
  const encoding = { name, hasMark: marked.startsWith(MARK) };
  const text = marked.slice(Number(encoding.hasMark));

  const again = encode(text, encoding);
  const firstChange = bytes.findIndex((byte, index) => byte !== again[index]);
  if (firstChange >= 0) {
    const sound = decodeLeniently(bytes.subarray(0, firstChange), name);
    throw new ConfigError(sound, sound.length, `this is not valid ${name}; save the file as UTF-8`);
  }
  if (text.includes('\0')) {
    throw new ConfigError(text, text.indexOf('\0'), 'this is not text; save the file as UTF-8');
  }
  return { text, encoding };
}
