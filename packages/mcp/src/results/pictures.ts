export interface Picture {
  mimeType: string;
  width: number;
  height: number;
}

/** Past this, model APIs refuse the whole request, and go on refusing it while the picture is there. */
export const MAX_PICTURE_SIDE = 8000;

type Size = [width: number, height: number];

function jpegSize(bytes: Buffer): Size {
  for (let at = 2; ; ) {
    const marker = bytes.readUInt8(at + 1);
    // C4, C8 and CC are tables, among the markers that start a frame.
    if (marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker)) {
      return [bytes.readUInt16BE(at + 7), bytes.readUInt16BE(at + 5)];
    }
    at += marker === 0xff ? 1 : 2 + bytes.readUInt16BE(at + 2);
  }
}

function webpSize(bytes: Buffer): Size {
  const kind = bytes.toString('latin1', 12, 16);
  if (kind === 'VP8X') return [bytes.readUIntLE(24, 3) + 1, bytes.readUIntLE(27, 3) + 1];
  if (kind !== 'VP8L') return [bytes.readUInt16LE(26) & 0x3fff, bytes.readUInt16LE(28) & 0x3fff];
  const bits = bytes.readUInt32LE(21);
  return [(bits & 0x3fff) + 1, ((bits >> 14) & 0x3fff) + 1];
}

/** The formats that model APIs take, each by how its bytes start. */
const FORMATS: [mimeType: string, start: RegExp, sizeOf: (bytes: Buffer) => Size][] = [
  ['image/png', /^\x89PNG/, (bytes) => [bytes.readUInt32BE(16), bytes.readUInt32BE(20)]],
  ['image/jpeg', /^\xff\xd8\xff/, jpegSize],
  ['image/gif', /^GIF8/, (bytes) => [bytes.readUInt16LE(6), bytes.readUInt16LE(8)]],
  ['image/webp', /^RIFF.{4}WEBP/s, webpSize],
];

/** What the bytes are, whatever they were labelled as. A header that is cut short gives no size. */
export function readPicture(base64: string): Picture | undefined {
  const bytes = Buffer.from(base64, 'base64');
  const format = FORMATS.find(([, start]) => start.test(bytes.toString('latin1', 0, 12)));
  if (!format) return undefined;
  const [mimeType, , sizeOf] = format;
  try {
    const [width, height] = sizeOf(bytes);
    return { mimeType, width, height };
  } catch {
    return { mimeType, width: 0, height: 0 };
  }
}
