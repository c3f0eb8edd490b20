import { getStaticTOMLValue, parseTOML } from 'toml-eslint-parser';
import { expect, test } from 'vitest';
import { CLI, NODE, sandbox } from './sandbox.test.support.js';

const read = (text) => getStaticTOMLValue(parseTOML(text, { tomlVersion: '1.0' }));
const TABLE = `[mcp_servers.tesseron]\ncommand = "${NODE}"\nargs = ["${CLI}"]\n`;

test.each([
  ['', TABLE],
  ['model = "x" # mine', `model = "x" # mine\n\n${TABLE}`],
  ['a = 1\r\n', `a = 1\n\n${TABLE}`.replaceAll('\n', '\r\n')],
])('%j gains a table', async (before, after) => {
  expect((await sandbox().edit('codex', before)).text).toBe(after);
});

test('an update changes only the two paths', async () => {
  const config = (command, cli) => `# 😀 top
[ mcp_servers . "tesseron" ] # ours
  command   = ${command} # node
  args = [
    ${cli}, # the CLI
    '--bare-names',
  ]
[mcp_servers.tesseron.env]
command = 'kept'
`;
  const before = config("'C:\\old\\node.exe'", "'C:\\old\\tesseron-mcp.cjs'");
  expect((await sandbox().edit('codex', before)).text).toBe(config(`"${NODE}"`, `"${CLI}"`));
});

test.each([
  'note = """\n[mcp_servers.tesseron]\ncommand = "no"\n"""\n',
  '[mcp_servers]\nother = { command = "x" }\n[profile]\na = 1\n',
  'mcp_servers.other.command = "x"\n',
  'mcp_servers = {}\n',
  'mcp_servers = { other = { command = "x" } }\n',
  '[mcp_servers]\ntesseron = { command = "tesseron-mcp", env = { A = "1" } }\n',
  '[mcp_servers]\ntesseron.env = { A = "1" } # mine\nother.command = "x"\n',
  'mcp_servers.tesseron.command = "tesseron-mcp"\n[profile]\na = 1\n',
  '[mcp_servers.tesseron]\n[profile]\na = 1',
  '[mcp_servers.tesseron.env]\nA = "1"\n',
  '[mcp_servers.tesseron]\nenabled = true\n[mcp_servers.tesseron.env]\nA = "1"\n[mcp_servers]\n',
])('%j gains the entry and means the same otherwise', async (before) => {
  const { mcp_servers: servers, ...rest } = read(before);
  const tesseron = { ...servers?.tesseron, command: NODE, args: [CLI] };
  const { text } = await sandbox().edit('codex', before);
  expect(read(text)).toEqual({ ...rest, mcp_servers: { ...servers, tesseron } });
});

test('a Windows path is escaped', async () => {
  const nodePath = 'C:\\Program Files\\nodejs\\node.exe';
  const { text } = await sandbox({ nodePath }).edit('codex', '');
  expect(read(text).mcp_servers.tesseron.command).toBe(nodePath);
});

test.each([
  ['a = 1\nb = \n', /line 2: this is not valid TOML/],
  ['a\n\nb = 1', /line 1: this is not valid TOML/],
  ['a = 1\r\n\r\na = 2', /line 3: this is not valid TOML/],
  ['\nmcp_servers = 1', /line 2: mcp_servers is not a table/],
  ['\n[[mcp_servers.tesseron]]', /line 2: mcp_servers.tesseron is not a table/],
])('%j is left untouched', async (before, message) => {
  const { code, text, stderr } = await sandbox().edit('codex', before);
  expect([code, text]).toEqual([1, before]);
  expect(stderr).toMatch(message);
});
