import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installSidePackages } from '../support/side-packages.js';

export interface Check {
  id: string;
  status: 'SUCCESS' | 'FAILURE' | 'WARNING' | 'SKIPPED' | 'INFO';
  errorMessage?: string;
}

export interface SuiteRun {
  results: Map<string, Check[]>;
  output: string;
}

const FOLDER = fileURLToPath(new URL('suites', import.meta.url));
const MODULES = join(FOLDER, 'node_modules');

/** Is given all that has been printed so far. */
type Watcher = (output: string) => void;

async function run(
  command: string,
  args: string[],
  watch?: Watcher,
): Promise<{ code: number; output: string }> {
  const child = spawn(command, args, { cwd: FOLDER });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream?.on('data', (chunk) => {
      output += chunk;
      watch?.(output);
    });
  }
  const [code] = await once(child, 'close');
  return { code, output };
}

export const installSuites = (): void => installSidePackages(FOLDER);

function node22(): string {
  if (Number.parseInt(process.versions.node, 10) >= 22) return process.execPath;
  const binary = process.platform === 'win32' ? 'node.exe' : 'node';
  const found = readdirSync(MODULES)
    .map((name) => join(MODULES, name, 'bin', binary))
    .find((path) => existsSync(path));
  if (found) return found;
  throw new Error('No Node 22 is packaged for this platform. Run this script on Node 22 or later.');
}

const runCli = (suite: string, args: string[], watch?: Watcher): ReturnType<typeof run> =>
  run(node22(), [join(MODULES, suite, 'dist', 'index.js'), ...args], watch);

/** The server scenarios that a revision requires. The suite also runs others, and scores none of those. */
export async function requiredScenarios(suite: string, revision: string): Promise<string[]> {
  const { output } = await runCli(suite, ['list', '--requirements', revision]);
  const [, list = ''] = /^Server scenarios.*\n((?: +- .*\n)+)/m.exec(output) ?? [];
  return list.match(/(?<=- )\S+/g) ?? [];
}

/** Each scenario's checks. The exit code is of no use, since it knows no expected failures. */
export async function runSuite(suite: string, args: string[], watch?: Watcher): Promise<SuiteRun> {
  const folder = mkdtempSync(join(tmpdir(), 'tesseron-conformance-'));
  try {
    const { output } = await runCli(suite, [...args, '--output-dir', folder], watch);
    const results = new Map<string, Check[]>();
    for (const name of readdirSync(folder)) {
      const scenario = name.replace(/^(authorization-)?server-|-\d{4}-\d\d-\d\dT.*$/g, '');
      const file = join(folder, name, 'checks.json');
      results.set(scenario, existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : []);
    }
    return { results, output };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
