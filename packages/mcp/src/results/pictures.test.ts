import { expect, test } from 'vitest';
import { sanitizeBlock } from './tool-content.js';

const ANY = { protocolVersion: '2025-11-25' };
const KNOWN = { ...ANY, needsCommonPictures: true };

function header(hex, write) {
  const bytes = Buffer.concat([Buffer.from(hex, 'hex'), Buffer.alloc(24)]);
  write(bytes);
  return bytes.toString('base64');
}

const WEBP = '524946460000000057454250565038';
/** The start of each kind of file, 600 pixels wide. */
const FILES = [
  [
    'image/png',
    (height) =>
      header('89504e470d0a1a0a0000000d4948445200000258', (bytes) =>
        bytes.writeUInt32BE(height, 20),
      ),
  ],
  [
    'image/jpeg',
    (height) =>
      header('ffd8ffe000040000ffc400040000ffc200110800000258', (bytes) =>
        bytes.writeUInt16BE(height, 19),
      ),
  ],
  ['image/gif', (height) => header('4749463839615802', (bytes) => bytes.writeUInt16LE(height, 8))],
  [
    'image/webp',
    (height) =>
      header(`${WEBP}20000000000000009d012a5802`, (bytes) => bytes.writeUInt16LE(height, 28)),
  ],
  [
    'image/webp',
    (height) =>
      header(`${WEBP}4c000000002f`, (bytes) => bytes.writeUInt32LE(599 | ((height - 1) << 14), 21)),
  ],
  [
    'image/webp',
    (height) =>
      header(`${WEBP}580000000000000000570200`, (bytes) => bytes.writeUIntLE(height - 1, 27, 3)),
  ],
];

const image = (data, mimeType) => ({ type: 'image', data, mimeType });
const note = (words) => ({ type: 'text', text: expect.stringContaining(words) });

test.each(FILES)('%s gets its true type, or a note if it is too tall', (mimeType, fileOf) => {
  expect(sanitizeBlock(image(fileOf(8000), 'image/bmp'), KNOWN)).toEqual(
    image(fileOf(8000), mimeType),
  );
  expect(sanitizeBlock(image(fileOf(9000), mimeType), ANY)).toEqual(note('600 by 9000 pixels'));
  const resource = { uri: 'shop://photo', mimeType, blob: fileOf(9000) };
  expect(sanitizeBlock({ type: 'resource', resource }, ANY)).toEqual(note('600 by 9000 pixels'));
});

test('a drawing is its text', () => {
  const text = '<svg xmlns="http://www.w3.org/2000/svg"/>';
  expect(sanitizeBlock(image(btoa(text), 'image/svg+xml'), ANY)).toEqual({ type: 'text', text });
});

test('a known agent gets a note for a format or a size that models refuse', () => {
  const bitmap = image(btoa('BM and more'), 'image/bmp');
  const large = image(
    Buffer.concat([Buffer.from(FILES[0][1](10), 'base64'), Buffer.alloc(4e6)]).toString('base64'),
    'image/png',
  );
  expect([bitmap, large].map((block) => sanitizeBlock(block, ANY).type)).toEqual([
    'image',
    'image',
  ]);
  expect([bitmap, large].map((block) => sanitizeBlock(block, KNOWN))).toEqual([
    note('no PNG'),
    note('5 MB'),
  ]);
});
