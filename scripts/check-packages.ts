// `npm run check:packages`: installs the packages outside the checkout, both ways, and uses them.
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkEmbedded, checkServe, checkStdio } from './packages/calls.js';
import { checkContents, checkOneCore, checkTypes } from './packages/installed.js';
import { checkManifests, lintTarball } from './packages/manifests.js';
import { gitUrlOfCheckout, installProject } from './packages/project.js';
import { packTarballs } from './packages/tarballs.js';

const CHECKS = {
  'each package has its licence and README, and no tests': checkContents,
  'every entry point loads, with one copy of core': checkOneCore,
  'types resolve under nodenext and bundler': checkTypes,
  'a call over stdio': checkStdio,
  'a call through serve, and its inspector': checkServe,
  'a call through createGateway, and its inspector': checkEmbedded,
};

let failures = 0;

async function step(name: string, check: () => unknown): Promise<boolean> {
  try {
    await check();
    console.log(`ok      ${name}`);
    return true;
  } catch (error) {
    failures++;
    console.error(`FAILED  ${name}\n${error instanceof Error ? error.message : error}\n`);
    return false;
  }
}

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'tesseron-packages-')));
try {
  await step('the manifests agree, and the lockfile has no address', checkManifests);
  const tarballs = packTarballs(join(scratch, 'tarballs'));
  for (const [name, path] of tarballs) {
    await step(`${name}: publint and attw`, () => lintTarball(path));
  }
  const routes = { tarballs: [...tarballs.values()], git: [await gitUrlOfCheckout(scratch)] };
  for (const [route, specs] of Object.entries(routes)) {
    const project = join(scratch, `app from ${route}`);
    if (!(await step(`${route}: install`, () => installProject(project, specs)))) continue;
    for (const [name, check] of Object.entries(CHECKS)) {
      await step(`${route}: ${name}`, () => check(project));
    }
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
console.log(failures ? `\n${failures} failed.` : '\nAll passed.');
process.exitCode = failures ? 1 : 0;
