import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build, type Metafile } from 'esbuild';
import { writeLicences } from './licences.js';
import { BUILT_FILES } from './stale-files.js';

const COMMONJS = 'dist/cjs';

const filesIn = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' });

function compile(): void {
  const { status } = spawnSync('tsc -p .', { shell: true, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

/** The same modules and types, file for file, in a folder that Node and TypeScript read as CommonJS. */
async function copyAsCommonJs(): Promise<void> {
  const files = filesIn('dist');
  await build({
    entryPoints: files.filter((file) => file.endsWith('.js')).map((file) => join('dist', file)),
    outbase: 'dist',
    outdir: COMMONJS,
    format: 'cjs',
    platform: 'node',
    target: 'es2022',
    // Jest runs `import()` only behind a flag.
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': '__filename' },
    logLevel: 'warning',
  });
  for (const file of files.filter((file) => file.endsWith('.d.ts'))) {
    cpSync(join('dist', file), join(COMMONJS, file));
  }
  writeFileSync(join(COMMONJS, 'package.json'), '{ "type": "commonjs" }\n');
}

/** Builds the package in the working folder. `bundle` adds any files that hold others' code. */
export async function buildPackage(bundle?: () => Promise<Metafile[]>): Promise<void> {
  rmSync('dist', { recursive: true, force: true });
  compile();
  await copyAsCommonJs();
  if (bundle) writeLicences('dist/THIRD-PARTY-LICENSES.txt', await bundle());
  mkdirSync(dirname(BUILT_FILES), { recursive: true });
  writeFileSync(BUILT_FILES, JSON.stringify(filesIn('dist')));
}
