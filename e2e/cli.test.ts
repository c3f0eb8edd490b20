import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import manifest from '../packages/mcp/package.json' with { type: 'json' };
import { flagOf, SETTINGS } from '../packages/mcp/src/settings/table.js';
import { useFolder } from './pairing/support/scratch.js';
import { pair, useAgent, useApp } from './support/fixtures.js';
import { runCli } from './support/gateway-process.js';
import { freePort } from './support/ports.js';
import { RawApp } from './support/raw-app.js';

test('--version is the package version, and --help has every flag and command', async () => {
  expect(await runCli(['--version'])).toMatchObject({ code: 0, stdout: `${manifest.version}\n` });
  const { code, stdout } = await runCli(['--help']);
  expect(code).toBe(0);
  for (const word of [...Object.keys(SETTINGS).map(flagOf), 'serve', 'install', 'doctor']) {
    expect(stdout).toContain(word);
  }
});

test.each([
  [['--port', 'x'], {}, '--port'],
  [[], { TESSERON_TOOL_SURFACE: 'all\nof them' }, 'TESSERON_TOOL_SURFACE'],
  [['sreve'], {}, '"sreve"'],
  [['--audit-log', join(tmpdir(), 'no such folder', 'audit.jsonl')], {}, '--audit-log'],
])('%j with %j is one line and exit code 2', async (args, env, named) => {
  const { code, stdout, stderr } = await runCli(args, env);
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr.trimEnd().split('\n')).toEqual([expect.stringContaining(named)]);
});

test('the audit log has a line for each claim and call, and no arguments or codes', async () => {
  const file = join(useFolder(), 'audit.jsonl');
  const agent = await useAgent({ name: 'auditor', args: ['--audit-log', file] });
  const app = useApp();
  app.action('keep').handler(() => 'secret result');
  app.action('two\nlines').handler(() => Promise.reject(new Error('secret reason')));
  const { claimCode } = await app.connect(agent.url);
  await agent.claim('WRNG-22');
  await agent.claim(claimCode);
  await agent.call('shop__keep', { note: 'secret input' });
  await agent.invoke('shop', 'two\nlines');

  const text = readFileSync(file, 'utf8');
  const common = {
    version: 1,
    time: expect.any(String),
    agent: 'auditor',
    durationMs: expect.any(Number),
  };
  expect(text.trimEnd().split('\n').map(JSON.parse)).toEqual([
    { ...common, event: 'claim', outcome: 'error', errorCode: -32009 },
    { ...common, event: 'claim', app: 'shop', outcome: 'ok' },
    { ...common, event: 'call', app: 'shop', action: 'keep', outcome: 'ok' },
    {
      ...common,
      event: 'call',
      app: 'shop',
      action: 'two\nlines',
      outcome: 'error',
      errorCode: -32005,
    },
  ]);
});

describe('doctor', () => {
  const doctor = (port, home = useFolder()) =>
    runCli(['doctor', '--port', `${port}`], { HOME: home, USERPROFILE: home, APPDATA: home });

  test('reports the holder, agents, apps and refused origins, and no secret', async () => {
    const holder = await useAgent({ name: 'first' });
    const joined = await useAgent({ name: 'second\u001b[2J', port: holder.port });
    await pair(joined, useApp());
    const { claimCode, resumeToken } = await useApp('notes').connect(holder.url);
    await expect(RawApp.open(holder.url, { origin: 'https://app.example.com' })).rejects.toThrow(
      '403',
    );

    const { stdout } = await doctor(holder.port);
    expect(stdout).toContain(`gateway ${manifest.version}, process ${holder.gateway.child.pid}`);
    expect(stdout).toMatch(/"first".*0 apps connected/);
    expect(stdout).toContain(
      `"second\\u{1b}[2J", process ${joined.gateway.child.pid}: 1 app connected`,
    );
    expect(stdout).toContain('1 app waiting');
    expect(stdout).toContain('--allow-origin https://app.example.com');
    for (const secret of [claimCode, resumeToken, 'tsr1_']) expect(stdout).not.toContain(secret);
  });

  test('tells a free port from a foreign one', async () => {
    const port = await freePort();
    expect((await doctor(port)).stdout).toMatch(/no gateway is running.*1 problem found/s);
    const server = createServer((_, response) => response.end()).listen(port, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    expect((await doctor(port)).stdout).toMatch(/another program.*1 problem found/s);
  });

  test('finds a config that points at a missing file', async () => {
    const home = useFolder();
    const missing = join(home, 'moved', 'tesseron-mcp.cjs');
    const config = { mcpServers: { tesseron: { command: process.execPath, args: [missing] } } };
    mkdirSync(join(home, '.cursor'));
    writeFileSync(join(home, '.cursor', 'mcp.json'), JSON.stringify(config));
    const { stdout } = await doctor(await freePort(), home);
    expect(stdout.split('\n').find((line) => line.startsWith('  ! cursor'))).toContain(missing);
  });
});
