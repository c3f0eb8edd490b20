import { specTypeSchemas } from '@modelcontextprotocol/client';
import { CallToolResultSchema } from '@modelcontextprotocol/sdk/types.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../schemas/schemas.test.support.js';
import { PageStore } from './pages.js';
import { readToEnd } from './pages.test.support.js';
import { sanitizeBlock, toolContent } from './tool-content.js';

const LATEST = '2025-11-25';
const text = (value) => ({ type: 'text', text: value });
const image = (data) => ({ type: 'image', data, mimeType: 'image/png' });
const audio = { type: 'audio', data: 'AAAA', mimeType: 'audio/wav' };
const link = { type: 'resource_link', uri: 'shop://order/1', name: 'Order', description: 'Paid' };
const embedded = (fields) => ({ type: 'resource', resource: { uri: 'shop://a', ...fields } });
const bytesOf = (value) => Buffer.byteLength(JSON.stringify(value));

function shape(result, { pageCharacters = 1000, maxBytes = 10_000 } = {}) {
  const pages = new PageStore();
  const content = toolContent(result, {
    appId: 'shop',
    pages,
    maxBytes,
    pageSize: { characters: pageCharacters },
    protocolVersion: LATEST,
  });
  return { content, read: (block) => readToEnd(pages, block.text) };
}

test.each([
  [{ output: 'hi' }, 'hi'],
  [{ output: '' }, ''],
  [{ output: { content: [1] } }, '{"content":[1]}'],
  [{ output: null }, 'null'],
  [{ output: 0, content: 'junk' }, '0'],
  [{ content: [] }, 'Done.'],
  [null, 'Done.'],
])('%j is the text %j', (result, expected) => {
  expect(shape(result).content).toEqual([text(expected)]);
});

test('good blocks pass in order, without fields that we did not check', () => {
  const blocks = [text('a'), image('AAAA'), audio, link, embedded({ text: 'b' })];
  const content = blocks.map((block) => ({ ...block, annotations: 7 }));
  expect(shape({ output: 'ignored', content }).content).toEqual(blocks);
});

test.each(['+/8=', '+/8', '-_8', '+/\r\n8=\n'])('the base64 %j is understood', (data) => {
  expect(sanitizeBlock(image(data), { protocolVersion: LATEST })).toEqual(image('+/8='));
});

test.each([
  [7, 'not an object'],
  [{ type: 'video' }, '"type"'],
  [text(7), '"text"'],
  [image('not base64!'), 'base64'],
  [image('AAAAA'), 'base64'],
  [image(''), 'empty'],
  [{ ...audio, mimeType: 'wav' }, '"mimeType"'],
  [{ ...link, uri: '/order/1' }, 'absolute URI'],
  [embedded({}), '"blob"'],
])('%j becomes a note', (block, fault) => {
  expect(sanitizeBlock(block, { protocolVersion: LATEST })).toEqual(
    text(expect.stringContaining(fault)),
  );
});

test('a revision gets only the kinds of block that it has', () => {
  expect(sanitizeBlock(audio, { protocolVersion: '2024-11-05' })).toEqual(
    embedded({ uri: 'attachment:audio', mimeType: 'audio/wav', blob: 'AAAA' }),
  );
  expect(sanitizeBlock(audio, { protocolVersion: '2025-03-26' })).toEqual(audio);
  expect(sanitizeBlock(link, { protocolVersion: '2025-03-26' })).toEqual(
    text('Link: shop://order/1 (Order; Paid)'),
  );
  expect(sanitizeBlock(link, { protocolVersion: '2025-06-18' })).toEqual(link);
});

test('text is limited across blocks, and none is lost', () => {
  const [a, b] = ['a'.repeat(700), 'b'.repeat(700)];
  const { content, read } = shape({ content: [image('AAAA'), text(a), embedded({ text: b })] });
  expect(content).toEqual([image('AAAA'), text(expect.any(String))]);
  expect(content[1].text.length).toBeLessThanOrEqual(1000);
  expect(read(content[1]).text).toBe(`${a}\n\nResource shop://a:\n${b}`);
});

test('every page fits the byte limit when that is the tighter one', () => {
  const output = '\u0001'.repeat(5000);
  const { content, read } = shape({ output }, { pageCharacters: 80_000 });
  const { pages, text: whole } = read(content[0]);
  expect(whole).toBe(output);
  expect(Math.max(...pages.map(bytesOf))).toBeLessThan(10_000);
});

test('a picture that does not fit becomes a note, and the others stay', () => {
  const large = image('A'.repeat(6000));
  expect(shape({ content: [large, large, image('AAAA')] }).content).toEqual([
    large,
    text(expect.stringMatching(/image .* at most 10000 bytes.* smaller/)),
    image('AAAA'),
  ]);
});

test('a flood of malformed blocks is counted', () => {
  const { content } = shape({ content: Array(100_000).fill(0) });
  expect(content).toHaveLength(11);
  expect(content[10].text).toContain('99990 more');
});

test('any content gives a result that both clients accept, within the limits', () => {
  const repeated = fc.tuple(fc.constantFrom('A', '\u0000', '語'), fc.nat(3000));
  const long = repeated.map(([unit, count]) => unit.repeat(count));
  const junk = fc.oneof(long, fc.jsonValue({ maxDepth: 1 }));
  const block = fc.oneof(
    junk,
    junk.map(text),
    junk.map(image),
    junk.map((description) => ({ ...link, description })),
    fc.dictionary(fc.constantFrom('uri', 'text', 'blob', 'mimeType'), junk).map(embedded),
  );
  const maxBytes = fc.integer({ min: 4000, max: 20_000 });
  fc.assert(
    fc.property(fc.array(block, { size: 'medium' }), maxBytes, (blocks, limit) => {
      const { content } = shape({ content: blocks }, { maxBytes: limit });
      expect(CallToolResultSchema.safeParse({ content }).error).toBeUndefined();
      const { issues } = specTypeSchemas.CallToolResult['~standard'].validate({ content });
      expect(issues).toBeUndefined();
      expect(bytesOf({ jsonrpc: '2.0', id: 1, result: { content } })).toBeLessThanOrEqual(limit);
      const texts = content.map((kept) => kept.text ?? kept.resource?.text ?? '');
      expect(texts.join('').length).toBeLessThanOrEqual(1000);
    }),
    seeded(200),
  );
});
