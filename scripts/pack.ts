// `npm run pack`: packs every package, and prints the lines that install them.
import { join } from 'node:path';
import { packTarballs, ROOT } from './packages/tarballs.js';
import { shellLine } from './shell-line.js';

// Each has every package that it depends on. No package manager adds a missing one, because
// the scope is not ours in the public registry.
const PROJECTS = {
  'A web page': ['core', 'web', 'mcp'],
  React: ['core', 'web', 'react', 'mcp'],
  Vue: ['core', 'web', 'vue', 'mcp'],
  Svelte: ['core', 'web', 'svelte', 'mcp'],
  'A Node service': ['core', 'server', 'mcp'],
  'A hosted gateway': ['core', 'mcp', 'hosted'],
};

const tarballs = packTarballs(join(ROOT, 'tarballs'));

console.log(`\nPacked ${tarballs.size} packages. In your own project, run the line that fits it.`);
console.log('`pnpm add`, `yarn add` or `bun add` can take the place of `npm install`.');
for (const [project, names] of Object.entries(PROJECTS)) {
  const paths = names.flatMap((name) => tarballs.get(name) ?? []);
  console.log(`\n${project}:\n${shellLine(['npm', 'install', ...paths])}`);
}
