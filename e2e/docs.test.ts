import { spawnSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { flagOf, SETTINGS } from '../packages/mcp/src/settings/table.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const folders = [
  '.',
  'docs',
  'examples',
  ...readdirSync(join(ROOT, 'packages')).map((name) => `packages/${name}`),
];
const pages = folders.flatMap((folder) =>
  readdirSync(join(ROOT, folder)).flatMap((name) =>
    name.endsWith('.md') ? [posix.join(folder, name)] : [],
  ),
);
const manual = pages
  .filter((page) => page.startsWith('docs/'))
  .map(read)
  .join('\n');
const withoutCode = (text) => text.replace(/^```.*?^```/gms, '');

test('every TypeScript sample type-checks by itself', () => {
  // Inside the checkout, so that the samples find the packages as a user's code would.
  mkdirSync(join(ROOT, '.turbo'), { recursive: true });
  const folder = mkdtempSync(join(ROOT, '.turbo', 'samples-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const files = pages.flatMap((page) =>
    [...read(page).matchAll(/^```(tsx?)\n(.*?)^```/gms)].map(([, extension, code], index) => {
      const file = `${page.replaceAll('/', '-')}-${index + 1}.${extension}`;
      writeFileSync(join(folder, file), code);
      return file;
    }),
  );
  const compilerOptions = {
    noEmit: true,
    noUnusedLocals: false,
    moduleDetection: 'force',
    lib: ['ES2023', 'DOM'],
    types: ['node'],
    jsx: 'react-jsx',
  };
  const config = { extends: '../../tsconfig.base.json', compilerOptions, files };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
  const tsc = join(ROOT, 'node_modules', 'typescript', 'bin', 'tsc');
  const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', folder], { encoding: 'utf8' });
  expect(files.length).toBeGreaterThan(20);
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});

test('every link leads to a file and a heading', () => {
  const anchorsOf = (page) =>
    [...withoutCode(read(page)).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [...withoutCode(read(page)).matchAll(/(?:\]\(|src=")(?!https?:)([^)"#]*)#?([^)"]*)/g)]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page} ${link}`),
  );
  expect(broken).toEqual([]);
});

test('the manual names every flag and every public export', () => {
  const entries = ['core/src', 'core/src/testing', 'web/src', 'web/src/ui', 'web/src/webmcp']
    .concat(['server', 'react', 'vue', 'svelte', 'mcp'].map((name) => `${name}/src`))
    .map((folder) => read(`packages/${folder}/index.ts`));
  const exported = entries.flatMap((source) =>
    [...source.matchAll(/export (?:type )?\{(.*?)\}/gs)].flatMap(([, names]) =>
      names.match(/\w+(?=\s*(,|$))/g),
    ),
  );
  const names = [...exported, ...Object.keys(SETTINGS).map(flagOf)];
  expect(exported).toContain('TesseronClient');
  expect(names.filter((name) => !new RegExp(`${name}(?![\\w-])`).test(manual))).toEqual([]);
});
