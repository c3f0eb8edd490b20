import { describe, expect, test } from 'vitest';
import { sandbox } from './sandbox.test.support.js';

const utf8 = (text) => Buffer.from(text);
const little = (text) => Buffer.from(text, 'utf16le');
const big = (text) => little(text).swap16();
const MARK = '\ufeff';

describe.each([
  ['cursor', '{\n  "note": "é 😀"\n}\n'],
  ['codex', 'note = "é 😀"\n'],
])('a config for %s', (client, config) => {
  test.each([
    ['UTF-8 with a mark', (text) => utf8(MARK + text)],
    ['UTF-16 LE', (text) => little(MARK + text)],
    ['UTF-16 BE', (text) => big(MARK + text)],
    ['UTF-16 LE with no mark', little],
    ['UTF-16 BE with no mark', big],
    ['CRLF', (text) => utf8(text.replaceAll('\n', '\r\n'))],
  ])('in %s stays so', async (_, save) => {
    const { edit } = sandbox();
    const { text } = await edit(client, config);
    expect(text).toContain('tesseron');
    expect((await edit(client, save(config))).bytes).toEqual(save(text));
  });
});

test('a file with only a mark is empty', async () => {
  const { edit } = sandbox();
  const { text } = await edit('cursor', '');
  expect((await edit('cursor', little(MARK))).bytes).toEqual(little(MARK + text));
});

test.each([
  ['a code page', Buffer.from('{\n"a": "é"}', 'latin1'), 'line 2: this is not valid UTF-8'],
  ['half a pair', little(`${MARK}{\n\n"a": "\ud83d"}`), 'line 3: this is not valid UTF-16 LE'],
  [
    'an odd byte',
    Buffer.concat([big(`${MARK}{}\n`), utf8('x')]),
    'line 2: this is not valid UTF-16',
  ],
  ['UTF-32', little(`${MARK}\0{\0}\0`), 'line 1: this is not text'],
])('a file with %s is left untouched', async (_, before, message) => {
  const { code, bytes, stderr } = await sandbox().edit('cursor', before);
  expect([code, bytes]).toEqual([1, before]);
  expect(stderr).toContain(message);
});
