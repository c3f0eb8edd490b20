import { decode, type Encoding, encode } from '../helpers/text-encoding.js';
import { ConfigError } from './config-format.js';

/** The text, and how to write it back. Throws unless writing it back would give the same bytes. */
export function decodeConfig(bytes: Buffer): { text: string; encoding: Encoding } {
  const { text, encoding } = decode(bytes);
  const { name } = encoding;
  const again = encode(text, encoding);
  const firstChange = bytes.findIndex((byte, index) => byte !== again[index]);
  if (firstChange >= 0) {
    const sound = decode(bytes.subarray(0, firstChange), name).text;
    throw new ConfigError(sound, sound.length, `this is not valid ${name}; save the file as UTF-8`);
  }
  if (text.includes('\0')) {
    throw new ConfigError(text, text.indexOf('\0'), 'this is not text; save the file as UTF-8');
  }
  return { text, encoding };
}
