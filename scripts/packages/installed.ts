import assert from 'node:assert/strict';
import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { join, sep } from 'node:path';
import { entryPointsOf, PACKAGES } from './manifests.js';
import type { Project } from './project.js';
import { run } from './run.js';
import { ROOT } from './tarballs.js';
import { toolBinary, toolFile } from './tools.js';

const BUNDLED = {
  mcp: ['@modelcontextprotocol/server', 'ws', 'zod'],
  server: ['ws'],
  web: ['@cfworker/json-schema'],
};

export function checkContents({ folder: project }: Project): void {
  const folderOf = (name: string): string =>
    realpathSync(join(project, 'node_modules/@tesseron', name));
  const read = (name: string, file: string): string =>
    readFileSync(join(folderOf(name), file), 'utf8');
  const licence = readFileSync(join(ROOT, 'LICENSE'), 'utf8');
  for (const name of PACKAGES) {
    assert.ok(folderOf(name).startsWith(project + sep), `${name} links out of the project.`);
    assert.equal(read(name, 'LICENSE'), licence, `${name}'s LICENSE differs from the root's.`);
    assert.match(read(name, 'README.md'), new RegExp(`^# @tesseron/${name}\n`));
    const files = readdirSync(folderOf(name), { recursive: true, encoding: 'utf8' });
    const unwanted = files.filter((file) => /\.test[.-]|^src$/.test(file));
    assert.deepEqual(unwanted, [], `${name} ships ${unwanted.join(', ')}.`);
  }
  for (const [name, bundled] of Object.entries(BUNDLED)) {
    const notices = read(name, 'dist/THIRD-PARTY-LICENSES.txt');
    for (const other of bundled) {
      assert.ok(notices.includes(`= ${other} =`), `${name} holds ${other}, but not its licence.`);
    }
  }
}

export async function checkOneCore({ folder, runtime }: Project): Promise<void> {
  await run([...runtime, 'load.js', ...PACKAGES.flatMap(entryPointsOf)], folder);
}

/** This Node cannot `require` an ES module, so each package is there twice. */
export async function checkOldestNode({ folder }: Project): Promise<void> {
  // Svelte, and the hosted gateway's libraries, are ES modules only.
  const entryPoints = PACKAGES.filter((name) => name !== 'svelte' && name !== 'hosted').flatMap(
    entryPointsOf,
  );
  await run([oldestNode(), 'both-ways.cjs', ...entryPoints], folder);
}

export const oldestNode = (): string => toolBinary('.', 'bin/node');

export async function checkJest({ folder }: Project): Promise<void> {
  const jest = [process.execPath, toolFile('jest/bin/jest.js'), '--runInBand'];
  await run([...jest, 'any.spec', 'service.spec'], join(folder, 'jest'));
  await run([...jest, '--env=jsdom', 'any.spec', 'page.spec'], join(folder, 'jest'));
}
