import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  statSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { safeFileName } from './file-names.js';
import { FileStore } from './file-store.js';

function useStore(options = {}) {
  const parent = mkdtempSync(join(tmpdir(), 'tesseron-store-'));
  const all = {
    folder: join(parent, 'files'),
    keepMs: 60_000,
    maxBytes: 100,
    maxBytesPerOwner: 50,
    ...options,
  };
  const store = new FileStore(all);
  onTestFinished(async () => {
    await store.close();
    rmSync(parent, { recursive: true });
  });
  const save = (owner, size, name = 'a.bin') =>
    store.of(owner).save({ name, mimeType: 'text/plain', parts: [new Uint8Array(size)] });
  return { store, save, folder: all.folder };
}

const remain = (files) => files.map(({ path }) => existsSync(path));

test.each([
  ['../../x', 'x.txt'],
  ['..\\..\\boot.ini', 'boot.ini'],
  ['..', 'file.txt'],
  ['', 'file.txt'],
  ['.bashrc', 'bashrc.txt'],
  ['-rf', 'rf.txt'],
  ['CON', '_CON.txt'],
  ['nul .tar.gz', '_nul .tar.gz'],
  ['console.log', 'console.log'],
  ['a.txt:stream. ', 'a.txt_stream'],
  ['a\0\n\u202egpj.exe', 'a___gpj.exe'],
  ['$(id);`id`.csv', '_(id)__id_.csv'],
  ['Re\u0301sume\u0301 (2) 注文🎉.pdf', 'Résumé (2) 注文🎉.pdf'],
  [`${'é'.repeat(200)}.csv`, `${'é'.repeat(58)}.csv`],
])('%j is saved as %j', async (given, expected) => {
  expect(await safeFileName(given, 'text/plain')).toBe(expected);
});

test('any name gives a file in its own folder, and a header', async () => {
  const { store, save, folder } = useStore();
  const unit = fc.oneof(
    fc.constantFrom('..', '/', '\\', '.', '\ud800'),
    fc.string({ unit: 'binary', maxLength: 9 }),
  );
  const property = fc.asyncProperty(fc.string({ unit }), async (given) => {
    const { id, name, path } = await save('one', 3, given);
    expect([dirname(dirname(path)), basename(path)]).toEqual([folder, name]);
    const response = await store.download(id);
    expect(response.headers.get('content-disposition')).toMatch(
      /^attachment; filename="[^"\\]+"; filename\*=UTF-8''[\w%.-]+$/,
    );
    expect((await response.arrayBuffer()).byteLength).toBe(3);
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test("an owner's bound takes its own oldest files, and the whole bound anyone's", async () => {
  const { save } = useStore();
  const files = [await save('one', 30), await save('two', 30), await save('two', 30)];
  expect(remain(files)).toEqual([true, false, true]);
  files.push(await save('three', 50));
  expect(remain(files)).toEqual([false, false, true, true]);
  await expect(save('one', 51)).rejects.toThrow('only 50 bytes');
});

test('the count is bounded too, even for saves side by side', async () => {
  const { save, folder } = useStore({ maxFilesPerOwner: 2, maxFiles: 3 });
  await Promise.allSettled(Array.from({ length: 6 }, () => save('one', 0)));
  expect(readdirSync(folder)).toHaveLength(2);
  await Promise.all([save('two', 0), save('two', 0)]);
  expect(readdirSync(folder)).toHaveLength(3);
});

test("an owner's files can be removed, even one that is being written", async () => {
  const { store, save, folder } = useStore();
  const [gone, kept] = [await save('one', 1), await save('two', 1)];
  await Promise.all([expect(save('one', 1)).rejects.toThrow('removed'), store.removeAll('one')]);
  expect((await store.download(gone.id)).status).toBe(404);
  expect(readdirSync(folder)).toEqual([basename(dirname(kept.path))]);
});

test('a file and its link expire', async () => {
  const { store, save } = useStore({ keepMs: 300 });
  const { id, path } = await save('one', 1);
  await vi.waitUntil(() => !existsSync(dirname(path)), 10_000);
  expect((await store.download(id)).status).toBe(404);
});

test("another process's files count against the bound and are never served, and other things stay", async () => {
  const first = useStore();
  const files = [await first.save('one', 40)];
  mkdirSync(join(first.folder, 'v2-0-later'));
  const { store, save } = useStore({ folder: first.folder });
  files.push(await save('one', 40));
  expect((await store.download(files[0].id)).status).toBe(404);
  expect(remain(files)).toEqual([true, true]);
  await save('two', 40);
  expect(remain(files)).toEqual([false, true]);
  expect(readdirSync(first.folder)).toContain('v2-0-later');
});

// Windows has no such bits.
if (process.platform !== 'win32') {
  test('files are private, and a folder that others can read is not used', async () => {
    const { save, folder } = useStore();
    const { path } = await save('one', 1);
    expect([folder, dirname(path), path].map((each) => statSync(each).mode & 0o777)).toEqual([
      0o700, 0o700, 0o600,
    ]);
    chmodSync(folder, 0o755);
    await expect(save('one', 1)).rejects.toThrow('other users');
  });
}
