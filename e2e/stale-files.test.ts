import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { BUILT_FILES, removeStaleFiles } from '../scripts/build/stale-files.js';

test("another build's files leave dist, and all of this one's stay", () => {
  const folder = mkdtempSync(join(tmpdir(), 'tesseron-stale-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const path of ['dist', BUILT_FILES]) {
    const source = new URL(`../packages/server/${path}`, import.meta.url);
    cpSync(source, join(folder, path), { recursive: true });
  }
  const files = () => readdirSync(join(folder, 'dist'), { recursive: true }).sort();
  const built = files();

  mkdirSync(join(folder, 'dist/moved'));
  for (const file of ['moved/old.js', 'cjs/old.js']) writeFileSync(join(folder, 'dist', file), '');
  removeStaleFiles(folder);
  expect(files()).toEqual(built);
});
