import assert from 'node:assert/strict';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Manager, settingsFiles } from './managers.js';
import { requestsToStandIn } from './registry.js';
import { run, USER_ENV } from './run.js';
import { ROOT } from './tarballs.js';

/** A user's project, outside the checkout. */
export interface Project extends Manager {
  folder: string;
}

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

export function createProject(folder: string, manager: Manager): Project {
  mkdirSync(folder, { recursive: true });
  cpSync(new URL('consumer', import.meta.url), folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  return { ...manager, folder };
}

function useRegistries({ folder }: Project, ours: string, others: string): void {
  const files = settingsFiles(ours, others, join(dirname(folder), 'cache'));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
}

/** Shows that the stand-in would hear of a request for our scope. No real registry is in reach. */
export async function checkStandInIsAsked(project: Project): Promise<void> {
  const requests = await requestsToStandIn((url) => {
    useRegistries(project, `${url}ours/`, `${url}others/`);
    return assert.rejects(run([...project.add, '@tesseron/core'], project.folder));
  });
  assert.ok(requests.includes('/ours/@tesseron/core'), `It was asked for: ${requests}`);
}

/** Runs one install for each list, and fails if any of them asks a registry for our scope. */
export async function install(project: Project, ...lists: string[][]): Promise<void> {
  const usual = (await run(['npm', 'config', 'get', 'registry'], ROOT)).trim();
  // An install from git starts another in its clone, which does not read the project's settings.
  const inherited = join(project.folder, 'global.npmrc');
  const env = { ...USER_ENV, npm_config_globalconfig: inherited };
  const requests = await requestsToStandIn(async (url) => {
    useRegistries(project, url, usual);
    cpSync(join(project.folder, '.npmrc'), inherited);
    for (const specs of lists) await run([...project.add, ...specs], project.folder, env);
  });
  assert.deepEqual(requests, [], `A registry was asked for ${requests.join(', ')}.`);
}
