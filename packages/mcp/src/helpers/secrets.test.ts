import {
  chmodSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { loadSecret } from './secrets.js';

function useSecret() {
  const parent = mkdtempSync(join(tmpdir(), 'tesseron-secrets-'));
  onTestFinished(() => rmSync(parent, { recursive: true }));
  const folder = join(parent, 'state');
  return { folder, file: join(folder, 'token'), secret: loadSecret('token', folder) };
}

test('a secret is made once, with a version, where only its user can read it', () => {
  const { folder, file, secret } = useSecret();
  expect(secret).toMatch(/^tsr1_[\w-]{43}$/);
  expect(loadSecret('token', folder)).toBe(secret);
  expect(useSecret().secret).not.toBe(secret);
  expect(readdirSync(folder)).toEqual(['token']);
  expect([statSync(folder).mode & 0o777, statSync(file).mode & 0o777]).toEqual([0o700, 0o600]);
});

test('it survives being saved again by an editor', () => {
  const { folder, file, secret } = useSecret();
  for (const encoding of ['utf8', 'utf16le']) {
    writeFileSync(file, `\ufeff${secret}\r\n`, encoding);
    expect(loadSecret('token', folder)).toBe(secret);
  }
});

test.each(['', 'short', `tsr2_${'a'.repeat(43)}`])('%j is refused and left as it is', (text) => {
  const { folder, file } = useSecret();
  writeFileSync(file, text);
  expect(() => loadSecret('token', folder)).toThrow(`${file} is not a secret that this version`);
  expect(readFileSync(file, 'utf8')).toBe(text);
});

test('one that the group can read is refused', () => {
  const { folder, file } = useSecret();
  chmodSync(file, 0o640);
  expect(() => loadSecret('token', folder)).toThrow('Other users can read');
});

test('a folder that cannot be used names the flag', () => {
  expect(() => loadSecret('token', useSecret().file)).toThrow('--state-dir');
});
