import { type ChildProcessWithoutNullStreams, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { gatewayEnv } from '../e2e/support/gateway-process.js';

export type Child = ChildProcessWithoutNullStreams;

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
/** Stands in for the home folder too, since the peers keep files there. */
export const SCRATCH = mkdtempSync(join(tmpdir(), 'tesseron-bench-'));

const running = new Set<Child>();

/** Strips the programs' types ahead of time, so that no loader is part of what is measured. */
export function compilePrograms(): void {
  const entryPoints = readdirSync(here('programs')).map((name) => here(`programs/${name}`));
  buildSync({ entryPoints, outdir: here('dist'), format: 'esm', target: 'node20' });
}

export const program = (name: string): string => here(`dist/${name}.js`);

export function startNode(args: (string | number)[]): Child {
  const child = spawn(process.execPath, args.map(String), { env: gatewayEnv({ HOME: SCRATCH }) });
  child.stdin.on('error', () => {});
  child.stderr.resume();
  running.add(child);
  child.on('exit', () => running.delete(child));
  return child;
}

export function firstLine(child: Child): Promise<string> {
  return new Promise((resolve, reject) => {
    createInterface(child.stdout).once('line', resolve);
    child.once('exit', () => reject(new Error(`${child.spawnargs.join(' ')} exited early.`)));
  });
}

export async function stopAll(): Promise<void> {
  await Promise.all(Array.from(running, (child) => child.kill('SIGKILL') && once(child, 'exit')));
}

export function residentMiB({ pid }: Child): number {
  return Number(execFileSync('ps', ['-o', 'rss=', '-p', `${pid}`], { encoding: 'utf8' })) / 1024;
}

process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
  rmSync(SCRATCH, { recursive: true, force: true });
});
