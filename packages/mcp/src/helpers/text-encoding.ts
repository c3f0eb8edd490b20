// An editor may save a file again with a byte-order mark, or as UTF-16.

export interface Encoding {
  name: 'UTF-8' | 'UTF-16 LE' | 'UTF-16 BE';
  hasMark: boolean;
}

export const PLAIN: Encoding = { name: 'UTF-8', hasMark: false };

const MARK = '\ufeff';

/** These files start with a mark or with ASCII, so without a mark a zero byte gives UTF-16 away. */
function detect([first, second]: Buffer): Encoding['name'] {
  if ((first === 0xfe && second === 0xff) || first === 0) return 'UTF-16 BE';
  return (first === 0xff && second === 0xfe) || second === 0 ? 'UTF-16 LE' : 'UTF-8';
}

function decodeAs(bytes: Buffer, name: Encoding['name']): string {
  if (name === 'UTF-8') return bytes.toString('utf8');
  const pairs = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  const text = (name === 'UTF-16 BE' ? pairs.swap16() : pairs).toString('utf16le');
  return text.replace(/\p{Surrogate}/gu, '\ufffd');
}

/** The text, and how to write it back. What is not valid becomes U+FFFD. */
export function decode(bytes: Buffer, name = detect(bytes)): { text: string; encoding: Encoding } {
  const marked = decodeAs(bytes, name);
  const hasMark = marked.startsWith(MARK);
  return { text: marked.slice(Number(hasMark)), encoding: { name, hasMark } };
}

export function encode(text: string, { name, hasMark }: Encoding): Buffer {
  const bytes = Buffer.from(hasMark ? MARK + text : text, name === 'UTF-8' ? 'utf8' : 'utf16le');
  return name === 'UTF-16 BE' ? bytes.swap16() : bytes;
}
