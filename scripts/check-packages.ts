// `npm run check:packages`: installs the packages outside the checkout, in every way, and uses them.
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { installSidePackages } from '../e2e/support/side-packages.js';
import { checkEmbedded, checkServe, checkStdio } from './packages/calls.js';
import {
  checkContents,
  checkJest,
  checkOldestNode,
  checkOneCore,
  oldestNode,
} from './packages/installed.js';
import { type Manager, NPM, otherManagers } from './packages/managers.js';
import { checkLockfiles, checkManifests, lintTarball, manifestIn } from './packages/manifests.js';
import {
  checkStandInIsAsked,
  createProject,
  gitUrlOfCheckout,
  install,
  type Project,
} from './packages/project.js';
import { packTarballs } from './packages/tarballs.js';
import { TOOLS } from './packages/tools.js';
import { checkTypes } from './packages/types.js';

type Checks = Record<string, (project: Project) => unknown>;

const EVERYWHERE: Checks = {
  'every entry point loads, with one copy of core': checkOneCore,
  'a call over stdio': checkStdio,
  'a call through serve, and its inspector': checkServe,
};
const FROM_GIT: Checks = {
  ...EVERYWHERE,
  'each package has its licence and README, and no tests': checkContents,
  'a call through createGateway, and its inspector': checkEmbedded,
};
const FROM_TARBALLS: Checks = {
  ...FROM_GIT,
  'types resolve under nodenext, bundler, node16 and node10': checkTypes,
  'on the oldest Node, require and import share a client and errors': checkOldestNode,
  'on the oldest Node, a call through a required gateway': (project) =>
    checkEmbedded({ ...project, runtime: [oldestNode()] }),
  'Jest, with and without jsdom': checkJest,
};

/** What a user would bring. Each is installed at the version that this checkout has. */
const OWN_PACKAGES = ['zod', 'react', 'react-dom', 'vue', 'svelte', '@types/node', '@types/react'];

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'tesseron-packages-')));
/** `npm run check:packages -- pnpm` checks one route: a package manager, or `git`. */
const [only = ''] = process.argv.slice(2);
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

/** Resolves to whether the manager can be trusted to send our scope to the stand-in. */
async function checkScope(name: string, manager: Manager, withoutCore: string[]): Promise<boolean> {
  const project = createProject(join(scratch, `scope of ${name}`), manager);
  return (
    (await step(`${name}: our scope goes to the stand-in`, () => checkStandInIsAsked(project))) &&
    step(`${name}: no lookup, even with core left out`, () => install(project, withoutCore))
  );
}

async function checkRoute(
  route: string,
  manager: Manager,
  specs: string[],
  checks: Checks,
): Promise<void> {
  const project = createProject(join(scratch, `app from ${route}`), manager);
  const own = OWN_PACKAGES.map((name) => `${name}@${manifestIn('node_modules', name).version}`);
  // The later install must leave the packages in place, too.
  if (!(await step(`${route}: installs with no lookup`, () => install(project, specs, own))))
    return;
  for (const [name, check] of Object.entries(checks)) {
    await step(`${route}: ${name}`, () => check(project));
  }
}

async function checkManagers(
  managers: Record<string, Manager>,
  tarballs: string[],
  checks: Checks,
): Promise<void> {
  const withoutCore = tarballs.filter((path) => /tesseron-(web|server)-/.test(path));
  for (const [name, manager] of Object.entries(managers)) {
    if (name.startsWith(only) && (await checkScope(name, manager, withoutCore))) {
      await checkRoute(name, manager, tarballs, checks);
    }
  }
}

async function lintTarballs(tarballs: Map<string, string>): Promise<void> {
  for (const [name, path] of tarballs) {
    await step(`${name}: publint and attw`, () => lintTarball(path));
  }
}

try {
  installSidePackages(TOOLS);
  await step('the manifests agree', checkManifests);
  await step('no lockfile has an address', checkLockfiles);
  const tarballs = packTarballs(join(scratch, 'tarballs'));
  const paths = [...tarballs.values()];
  // Side by side, since each spends much of its time on downloads.
  await Promise.all([
    !only && lintTarballs(tarballs),
    checkManagers({ npm: NPM }, paths, FROM_TARBALLS),
    checkManagers(otherManagers(), paths, EVERYWHERE),
    'git'.startsWith(only) && checkRoute('git', NPM, [await gitUrlOfCheckout(scratch)], FROM_GIT),
  ]);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
console.log(failures ? `\n${failures} failed.` : '\nAll passed.');
process.exitCode = failures ? 1 : 0;
