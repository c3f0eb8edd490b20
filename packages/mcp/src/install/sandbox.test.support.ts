import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { runInstall } from './index.js';

export const NODE = '/opt/bin/node';
export const CLI = '/opt/tesseron-mcp.cjs';

/** A home and a project of the test's own. Paths are relative to the folder that holds both. */
export function sandbox(overrides = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'tesseron install ')));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const path = (name) => join(root, name);
  const context = {
    cliPath: CLI,
    nodePath: NODE,
    cwd: path('project'),
    home: path('home'),
    env: {},
    platform: 'linux',
    ...overrides,
  };

  function write(name, content) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  }

  async function install(...argv) {
    const lines = [];
    const stderr = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
    const code = await runInstall(argv, { ...context, print: (line) => lines.push(line) });
    const errors = stderr.mock.calls.map(([text]) => text).join('');
    stderr.mockRestore();
    return { code, stdout: lines.join('\n'), stderr: errors };
  }

  /** Installs into a config with this content, and also gives the content afterwards. */
  async function edit(client, content, ...rest) {
    write('config', content);
    const outcome = await install(client, '--config', path('config'), ...rest);
    const bytes = readFileSync(path('config'));
    return { ...outcome, bytes, text: bytes.toString() };
  }

  return {
    root,
    context,
    path,
    write,
    install,
    edit,
    read: (name) => readFileSync(path(name), 'utf8'),
  };
}
