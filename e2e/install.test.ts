import { execFile } from 'node:child_process';
import { cp, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { getStaticTOMLValue, parseTOML } from 'toml-eslint-parser';
import { expect, onTestFinished, test } from 'vitest';
import { sandbox } from '../packages/mcp/src/install/sandbox.test.support.js';
import { CLI } from './support/gateway-process.js';
import { freePort } from './support/ports.js';
import { RawApp } from './support/raw-app.js';

/** A copy of the CLI under a path with spaces. It inherits no variable that names a real config. */
async function installedCli() {
  const { path, context } = sandbox();
  const folder = path('my tools');
  for (const part of ['bin', 'dist', 'package.json']) {
    await cp(join(CLI, '../..', part), join(folder, part), { recursive: true });
  }
  await mkdir(context.cwd);
  const cli = join(folder, 'bin', 'tesseron-mcp.cjs');
  const env = { HOME: context.home, USERPROFILE: context.home, PATH: '' };
  const runWith = (script, ...args) =>
    promisify(execFile)(process.execPath, [script, ...args], { cwd: context.cwd, env }).then(
      (output) => ({ code: 0, ...output }),
      ({ code, stdout, stderr }) => ({ code, stdout, stderr }),
    );
  return { path, cli, env, runWith, run: (...args) => runWith(cli, ...args) };
}

test.each([
  ['claude-code', (text) => JSON.parse(text).mcpServers],
  ['claude-desktop', (text) => JSON.parse(text).mcpServers],
  ['vscode', (text) => JSON.parse(text).servers],
  ['codex', (text) => getStaticTOMLValue(parseTOML(text)).mcp_servers],
])('the command written for %s starts a gateway that pairs an app', async (name, serversIn) => {
  const { run, env, cli } = await installedCli();
  const port = await freePort();
  const { stdout } = await run('install', name, '--', '--port', `${port}`);
  const [, file] = /^Added "tesseron" in (.*)\.$/m.exec(stdout);
  const { command, args } = serversIn(await readFile(file, 'utf8')).tesseron;
  expect([command, ...args]).toEqual([process.execPath, cli, '--port', `${port}`]);

  const transport = new StdioClientTransport({ command, args, env, stderr: 'pipe' });
  let log = '';
  transport.stderr.on('data', (chunk) => {
    log += chunk;
  });
  const client = new Client({ name, version: '1.0.0' });
  onTestFinished(() => client.close());
  await client.connect(transport);
  await expect.poll(() => log).toContain('Listening for apps');

  const app = await RawApp.open(`ws://127.0.0.1:${port}`);
  const code = (await app.hello()).result.claimCode;
  await client.callTool({ name: 'tesseron__claim_session', arguments: { code } });
  expect((await client.listTools()).tools.map((tool) => tool.name)).toContain('raw__act');
});

test('install has its own help', async () => {
  const { run } = await installedCli();
  const stdout = expect.stringContaining('--config FILE');
  expect(await run('install', '--help')).toEqual({ code: 0, stdout, stderr: '' });
});

test('a usage mistake is one line, and exit code 2', async () => {
  const { run } = await installedCli();
  const stderr = expect.stringMatching(/^tesseron-mcp: Unknown client "emacs".*\n$/);
  expect(await run('install', 'emacs')).toEqual({ code: 2, stdout: '', stderr });
});

test('a broken config is left as it was, with exit code 1', async () => {
  const { run, path } = await installedCli();
  const file = path('project/.mcp.json');
  await writeFile(file, '{\n  oops\n}');
  const stderr = expect.stringContaining(`${file}: line 2: `);
  expect(await run('install', 'claude-code')).toEqual({ code: 1, stdout: '', stderr });
  expect(await readFile(file, 'utf8')).toBe('{\n  oops\n}');
});

test('doctor finds a gateway that moved, and install puts it right', async () => {
  const { run, runWith, cli } = await installedCli();
  const doctor = async () => (await runWith(CLI, 'doctor', '--port', `${await freePort()}`)).stdout;
  await run('install', 'cursor');
  await rm(cli);
  expect(await doctor()).toContain(`${cli}, which does not exist`);
  expect((await runWith(CLI, 'install', 'cursor')).stdout).toMatch(/^Updated /);
  expect(await doctor()).not.toContain('does not exist');
});
