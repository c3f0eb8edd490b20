import assert from 'node:assert/strict';
import { readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { manifestIn, PACKAGES } from './manifests.js';
import { run } from './run.js';
import { ROOT } from './tarballs.js';

const NODE_ONLY = ['server', 'mcp'];

const entryPointsOf = (name: string): string[] =>
  Object.keys(manifestIn('packages', name).exports)
    .filter((path) => path !== './package.json')
    .map((path) => `@tesseron/${name}${path.slice(1)}`);

export function checkContents(project: string): void {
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
  const notices = read('mcp', 'dist/THIRD-PARTY-LICENSES.txt');
  for (const name of ['@modelcontextprotocol/server', 'ws', 'zod']) {
    assert.ok(notices.includes(`= ${name} =`), `The CLI holds ${name}, but not its licence.`);
  }
}

export async function checkOneCore(project: string): Promise<void> {
  const files = readdirSync(join(project, 'node_modules'), { recursive: true, encoding: 'utf8' });
  const copies = files
    .filter((file) => /(@tesseron|packages)[\\/]core$/.test(file))
    .map((file) => realpathSync(join(project, 'node_modules', file)));
  assert.equal(new Set(copies).size, 1, `Core is in ${copies.join(' and ')}.`);
  await run([process.execPath, 'load.js', ...PACKAGES.flatMap(entryPointsOf)], project);
}

/** With `skipLibCheck` off. A page has no Node types, and a service has no DOM. */
export async function checkTypes(project: string): Promise<void> {
  const sides = {
    page: {
      packages: PACKAGES.filter((name) => !NODE_ONLY.includes(name)),
      options: { lib: ['ES2023', 'DOM'], types: [] },
    },
    service: { packages: ['core', ...NODE_ONLY], options: { lib: ['ES2023'], types: ['node'] } },
  };
  const resolutions = [
    { module: 'nodenext', moduleResolution: 'nodenext' },
    { module: 'esnext', moduleResolution: 'bundler' },
  ];
  for (const [side, { packages, options }] of Object.entries(sides)) {
    const imports = packages
      .flatMap(entryPointsOf)
      .map((entryPoint, at) => `export * as entry${at} from '${entryPoint}';\n`);
    writeFileSync(join(project, 'entries.ts'), imports.join(''));
    for (const resolution of resolutions) {
      const strictly = { strict: true, skipLibCheck: false, noEmit: true, target: 'ES2022' };
      const compilerOptions = { ...strictly, ...options, ...resolution };
      const config = join(project, `tsconfig.${side}.${resolution.moduleResolution}.json`);
      writeFileSync(
        config,
        JSON.stringify({ compilerOptions, files: [`${side}.ts`, 'entries.ts'] }),
      );
      await run(['tsc', '-p', config], ROOT);
    }
  }
}
