import { expect, test } from 'vitest';
import { toBase64 } from './encoding.js';

test.each([0, 1, 2, 12_287, 12_288, 12_289, 5_000_000])(
  '%i bytes are encoded whole',
  async (size) => {
    const bytes = Buffer.alloc(size, Buffer.from([0, 255, 128, 7, 62, 63, 251]));
    expect((await toBase64(new Blob([bytes]))) === bytes.toString('base64')).toBe(true);
  },
);
