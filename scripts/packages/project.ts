import assert from 'node:assert/strict';
import { once } from 'node:events';
import { cpSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { manifestIn } from './manifests.js';
import { run } from './run.js';
import { ROOT } from './tarballs.js';

/** What a user would bring. Each is installed at the version that this checkout has. */
const OWN_PACKAGES = ['zod', 'react', 'vue', 'svelte', '@types/node', '@types/react'];

/** A repository of the files as they are now, so that changes need no commit to be checked. */
export async function gitUrlOfCheckout(scratch: string): Promise<string> {
  const repository = join(scratch, 'tesseron.git');
  const identity = ['-c', 'user.name=check', '-c', 'user.email=check@example.com'];
  const git = ['git', '--git-dir', repository, '--work-tree', '.', ...identity];
  await run(['git', 'init', '--bare', repository], scratch);
  await run([...git, 'add', '--all'], ROOT);
  await run([...git, 'commit', '--no-gpg-sign', '--no-verify', '--message', 'Check'], ROOT);
  return `git+${pathToFileURL(repository)}`;
}

/**
 * Plays the public registry, where someone else may publish these very names and versions. npm
 * looks a name up ahead of need, which is harmless. It must never download one.
 */
async function decoyRegistry(): Promise<{ url: string; downloads: string[]; close(): void }> {
  const downloads: string[] = [];
  const { version } = manifestIn();
  const server = createServer(({ url: path = '' }, response) => {
    if (path.endsWith('.tgz')) {
      downloads.push(path);
      response.writeHead(404).end();
      return;
    }
    const name = decodeURIComponent(path.slice(1));
    const versions = { [version]: { name, version, dist: { tarball: `${url}/${name}.tgz` } } };
    response.writeHead(200, { 'content-type': 'application/json', 'cache-control': 'no-store' });
    response.end(JSON.stringify({ name, 'dist-tags': { latest: version }, versions }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, downloads, close: () => server.close() };
}

/** Makes a user's project, and installs the packages in it. */
export async function installProject(project: string, specs: string[]): Promise<void> {
  cpSync(new URL('consumer', import.meta.url), project, { recursive: true });
  writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  const registry = await decoyRegistry();
  const flags = [
    `--@tesseron:registry=${registry.url}`,
    ...['--no-audit', '--no-fund', '--prefer-offline'],
  ];
  const own = OWN_PACKAGES.map((name) => `${name}@${manifestIn('node_modules', name).version}`);
  try {
    await run(['npm', 'install', ...specs, ...flags], project);
    // A later install must leave the packages in place, too.
    await run(['npm', 'install', ...own, ...flags], project);
  } finally {
    registry.close();
  }
  assert.deepEqual(registry.downloads, []);
}
