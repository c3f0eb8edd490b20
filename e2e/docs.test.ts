import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { HOSTED_SETTINGS } from '../packages/hosted/src/settings/table.js';
import { flagOf, SETTINGS } from '../packages/mcp/src/settings/table.js';
import { typeErrorsIn } from './support/type-check.js';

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

test('every TypeScript sample type-checks by itself', async () => {
  const samples = pages.flatMap((page) =>
    [...read(page).matchAll(/^```(tsx?)\n(.*?)^```/gms)].map(([, extension, code], index) => [
      `${page.replaceAll('/', '-')}-${index + 1}.${extension}`,
      code,
    ]),
  );
  expect(samples.length).toBeGreaterThan(20);
  expect(await typeErrorsIn(Object.fromEntries(samples))).toBe('');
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
    .concat(['server', 'react', 'vue', 'svelte', 'mcp', 'hosted'].map((name) => `${name}/src`))
    .map((folder) => read(`packages/${folder}/index.ts`));
  const exported = entries.flatMap((source) =>
    [...source.matchAll(/export (?:type )?\{(.*?)\}/gs)].flatMap(([, names]) =>
      names.match(/\w+(?=\s*(,|$))/g),
    ),
  );
  const names = [...exported, ...Object.keys({ ...SETTINGS, ...HOSTED_SETTINGS }).map(flagOf)];
  expect(exported).toContain('TesseronClient');
  expect(names.filter((name) => !new RegExp(`${name}(?![\\w-])`).test(manual))).toEqual([]);
});
