import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

export interface Program {
  /** Waits for output that matches, and resolves to its first group. */
  printed(pattern: RegExp): Promise<string>;
  output(): string;
  /** Rejects once the program has ended, or if it cannot start. */
  ended(): Promise<never>;
}

/** Runs a program, and all that it starts, for the rest of the test. */
export function useProgram(
  [command = '', ...args]: string[],
  options: { cwd?: string; env: NodeJS.ProcessEnv },
): Program {
  const child = spawn(command, args, { ...options, detached: true });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      output += chunk;
      child.emit('output');
    });
  }
  const ended = once(child, 'exit').then(
    () => `${command} ended:\n${output}`,
    () => `Cannot start ${command}. .ci/run names the Debian packages that these tests need.`,
  );
  onTestFinished(async () => {
    if (child.pid && child.exitCode === null) process.kill(-child.pid, 'SIGTERM');
    await ended;
  });
  return {
    output: () => output,
    ended: async () => Promise.reject(new Error(await ended)),
    async printed(pattern) {
      while (!pattern.test(output)) {
        const news = await Promise.race([once(child, 'output').catch(() => ended), ended]);
        if (typeof news === 'string') throw new Error(news);
      }
      return pattern.exec(output)?.[1] ?? '';
    },
  };
}

export function makeFolder(): { path: string; remove(): void } {
  const path = realpathSync(mkdtempSync(join(tmpdir(), 'tesseron-stacks-')));
  return { path, remove: () => rmSync(path, { recursive: true, force: true, maxRetries: 10 }) };
}

/** An environment with a new home folder, which goes when the test ends. */
export function useEmptyHome(): { PATH?: string; HOME: string } {
  const { path, remove } = makeFolder();
  onTestFinished(remove);
  return { PATH: process.env.PATH, HOME: path };
}
