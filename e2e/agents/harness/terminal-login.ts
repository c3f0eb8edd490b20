import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { vi } from 'vitest';
import type { Driver } from '../drivers/driver.js';
import type { Home } from './home.js';
import { assertIsolated } from './isolation.js';

const WAITING = { timeout: 40_000, interval: 200 };
/** Stands in for the desktop's browser. */
const OPENER = '#!/bin/sh\necho "$1" > "$HOME/opening" && mv "$HOME/opening" "$HOME/opened"\n';

const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;

/**
 * Runs an agent's own login in a terminal, until it has stored its tokens.
 * @param browse Plays the person, from the page that the agent opens.
 */
export async function logIn(
  driver: Driver,
  home: Home,
  clientId: string,
  browse: (page: URL) => Promise<unknown>,
): Promise<void> {
  assertIsolated();
  const places = { home: home.folder, project: home.project };
  const noModel = 'http://127.0.0.1:0';
  const { env } = driver.prepare({ ...places, modelUrl: noModel, allowsTools: true, args: [] });
  const { command, typing = [], isDone } = driver.login({ ...places, clientId });
  const bin = join(home.folder, 'bin');
  const opener = join(bin, 'xdg-open');
  mkdirSync(bin);
  writeFileSync(opener, OPENER, { mode: 0o755 });
  const desktop = {
    TERM: 'xterm',
    DISPLAY: ':0',
    BROWSER: opener,
    PATH: `${bin}:${home.env.PATH}`,
  };
  const line = `stty cols 200 rows 50; exec ${command.map(quoted).join(' ')}`;
  const terminal = spawn('script', ['--quiet', '--return', '--command', line, '/dev/null'], {
    cwd: home.project,
    env: { ...home.env, ...env, ...desktop },
  });
  const exited = once(terminal, 'exit');
  let output = '';
  terminal.stdin.on('error', () => {});
  terminal.stdout.on('data', (chunk) => {
    output += chunk;
  });
  const screen = (): string => stripVTControlCharacters(output).replace(/\s+/g, ' ');
  const hasExited = (): boolean => terminal.exitCode !== null;

  try {
    for (const [shown, keys] of typing) {
      await vi.waitUntil(() => shown.test(screen()), WAITING);
      terminal.stdin.write(keys);
    }
    const page = await vi.waitFor(() => {
      if (hasExited()) return undefined;
      if (typing.length) terminal.stdin.write('\r');
      return readFileSync(join(home.folder, 'opened'), 'utf8');
    }, WAITING);
    if (!page) throw new Error('It opened no page.');
    await browse(new URL(page));
    await vi.waitUntil(() => hasExited() || isDone?.(screen()), WAITING);
    if (terminal.exitCode) throw new Error(`It exited with ${terminal.exitCode}.`);
  } catch (cause) {
    throw new Error(`${driver.name} did not log in:\n${screen().slice(-2000)}`, { cause });
  } finally {
    terminal.kill('SIGKILL');
    await exited;
  }
}
