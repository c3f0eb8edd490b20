import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { entryPointsOf, PACKAGES } from './manifests.js';
import type { Project } from './project.js';
import { run } from './run.js';
import { ROOT } from './tarballs.js';
import { toolFile } from './tools.js';

const NODE_ONLY = ['server', 'mcp', 'hosted'];

/** A page has no Node types, and a service has no DOM. */
const SIDES = {
  page: {
    packages: PACKAGES.filter((name) => !NODE_ONLY.includes(name)),
    options: { lib: ['ES2023', 'DOM'], types: [] },
  },
  service: { packages: ['core', ...NODE_ONLY], options: { lib: ['ES2023'], types: ['node'] } },
};

const NEWEST = join(ROOT, 'node_modules/typescript/bin/tsc');
const OLDEST = toolFile('typescript/bin/tsc');

const SETUPS = [
  { tsc: NEWEST, type: 'module', module: 'nodenext', moduleResolution: 'nodenext' },
  { tsc: NEWEST, type: 'module', module: 'esnext', moduleResolution: 'bundler' },
  { tsc: NEWEST, type: 'commonjs', module: 'node16', moduleResolution: 'node16' },
  // The newest TypeScript no longer has this resolution.
  { tsc: OLDEST, type: 'commonjs', module: 'commonjs', moduleResolution: 'node10' },
];

/** Compiles a user's code and every entry point, with `skipLibCheck` off. */
export async function checkTypes(project: Project): Promise<void> {
  for (const { tsc, type, ...resolution } of SETUPS) {
    for (const [side, { packages, options }] of Object.entries(SIDES)) {
      const folder = join(project.folder, `${side}-${resolution.moduleResolution}`);
      const entries = packages
        .flatMap(entryPointsOf)
        .map((entryPoint, at) => `export * as entry${at} from '${entryPoint}';\n`);
      const strictly = { strict: true, esModuleInterop: true, noEmit: true, target: 'ES2022' };
      const compilerOptions = { ...strictly, ...options, ...resolution };
      mkdirSync(folder);
      cpSync(join(project.folder, `${side}.ts`), join(folder, 'index.ts'));
      writeFileSync(join(folder, 'entries.ts'), entries.join(''));
      writeFileSync(join(folder, 'package.json'), JSON.stringify({ type }));
      writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
      await run([process.execPath, tsc, '-p', folder], folder);
    }
  }
}
