import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { inspectClientConfigs } from './index.js';
import { sandbox } from './sandbox.test.support.js';

const servers = (entries) => JSON.stringify({ mcpServers: entries });

test('an installed gateway is listed, until its file goes', async () => {
  const { install, write, path, context } = sandbox({ nodePath: process.execPath });
  context.cliPath = path('tesseron-mcp.cjs');
  write('tesseron-mcp.cjs', '');
  write('project/.mcp.json', servers({ other: { command: '/gone/node', args: ['x.js'] } }));
  await install('cursor', '--global');
  await install('codex');
  expect(await inspectClientConfigs(context)).toEqual([
    { client: 'cursor', file: path('home/.cursor/mcp.json') },
    { client: 'codex', file: path('home/.codex/config.toml') },
  ]);

  rmSync(context.cliPath);
  const fault = `it points at ${context.cliPath}, which does not exist. Run: tesseron-mcp install`;
  expect((await inspectClientConfigs(context)).map(({ problem }) => problem)).toEqual([
    `${fault} cursor --global`,
    `${fault} codex`,
  ]);
});

test.each([
  [{ command: '/gone/node', args: ['tesseron-mcp.cjs'] }, /\/gone\/node, which does not/],
  [{ command: 'node', args: ['bin/tesseron-mcp.cjs'] }, /bin\/tesseron-mcp.cjs, which does not/],
  [{ command: 'npx', args: ['-y', '@tesseron/mcp'] }, /not this gateway/],
  [{ command: 'node', args: ['$HOME/tesseron-mcp.cjs'] }, /^none$/],
  [{ command: 'tesseron-mcp' }, /^none$/],
])('under any name, %j has the problem %s', async (entry, problem) => {
  const { write, context } = sandbox();
  write('project/.mcp.json', servers({ apps: entry }));
  const [report] = await inspectClientConfigs(context);
  expect(report.problem ?? 'none').toMatch(problem);
});

test('an entry that Claude Code keeps for this project is found', async () => {
  const { write, path, context } = sandbox();
  const mcpServers = { tesseron: { url: 'http://localhost:7476/mcp' } };
  write('home/.claude.json', JSON.stringify({ projects: { [context.cwd]: { mcpServers } } }));
  expect(await inspectClientConfigs(context)).toEqual([
    { client: 'claude-code', file: path('home/.claude.json') },
  ]);
});

test('the configs of Copilot and opencode are checked too', async () => {
  const { install, context } = sandbox();
  await install('copilot', '--project');
  await install('opencode');
  const fault = `it points at ${context.nodePath}, which does not exist. Run: tesseron-mcp install`;
  expect((await inspectClientConfigs(context)).map(({ problem }) => problem)).toEqual([
    `${fault} copilot --project`,
    `${fault} opencode`,
  ]);
});

test('an entry with a URL is a problem while its token variable is not set', async () => {
  const { install, context } = sandbox();
  const url = ['--url', 'http://127.0.0.1:7476/mcp'];
  await install('cursor', ...url, '--no-auth');
  await install('codex', ...url);
  const problems = async () => (await inspectClientConfigs(context)).map(({ problem }) => problem);
  expect(await problems()).toEqual([undefined, expect.stringContaining('TESSERON_TOKEN')]);
  context.env.TESSERON_TOKEN = 'set';
  expect(await problems()).toEqual([undefined, undefined]);
});

test('an unreadable config is reported once, in the home folder too', async () => {
  const { write, path, context } = sandbox();
  write('home/.gemini/settings.json', '{\n?');
  expect(await inspectClientConfigs({ ...context, cwd: context.home })).toEqual([
    {
      client: 'gemini',
      file: path('home/.gemini/settings.json'),
      problem: expect.stringContaining('line 2'),
    },
  ]);
});
