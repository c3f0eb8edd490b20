import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const TSC = join(ROOT, 'node_modules', 'typescript', 'bin', 'tsc');

/** Compiles sources, given by file name, against the built packages. Resolves to the errors. */
export async function typeErrorsIn(sources: Record<string, string>): Promise<string> {
  // Inside the checkout, so that the sources find the packages as a user's code would.
  mkdirSync(join(ROOT, '.turbo'), { recursive: true });
  const folder = mkdtempSync(join(ROOT, '.turbo', 'sources-'));
  const compilerOptions = {
    noEmit: true,
    noUnusedLocals: false,
    moduleDetection: 'force',
    lib: ['ES2023', 'DOM'],
    types: ['node'],
    jsx: 'react-jsx',
  };
  const config = { extends: '../../tsconfig.base.json', compilerOptions };
  for (const [name, code] of Object.entries(sources)) writeFileSync(join(folder, name), code);
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
  return new Promise((resolve) => {
    execFile(process.execPath, [TSC, '-p', folder], (error, stdout) => {
      rmSync(folder, { recursive: true });
      resolve(error ? stdout || error.message : '');
    });
  });
}
