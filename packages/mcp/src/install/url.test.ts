import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sandbox } from './sandbox.test.support.js';

const url = 'http://127.0.0.1:7476/mcp';
const withEntry = (tesseron) => JSON.stringify({ mcpServers: { tesseron } });
const bearer = (reference) => ({ Authorization: `Bearer ${reference}` });
const SHELL_STYLE = bearer(`\${TESSERON_TOKEN}`);
const EDITOR_STYLE = bearer(`\${env:TESSERON_TOKEN}`);

test.each([
  ['claude-code', 'mcpServers', { type: 'http', headers: SHELL_STYLE }],
  ['gemini', 'mcpServers', { type: 'http', headers: SHELL_STYLE }],
  ['copilot', 'mcpServers', { type: 'http', headers: SHELL_STYLE, tools: ['*'] }],
  ['cursor', 'mcpServers', { headers: EDITOR_STYLE }],
  ['vscode', 'servers', { type: 'http', headers: EDITOR_STYLE }],
  ['opencode', 'mcp', { type: 'remote', headers: bearer('{env:TESSERON_TOKEN}'), oauth: false }],
])('the entry for %s names the variable, and not the token', async (client, key, entry) => {
  const { edit } = sandbox({ env: { TESSERON_TOKEN: 'secret' } });
  const { text, stdout } = await edit(client, '', '--url', url);
  expect(JSON.parse(text)).toEqual({ [key]: { tesseron: { url, ...entry } } });
  expect(stdout).toContain('export TESSERON_TOKEN="$(cat ~/.tesseron/token)"');
  expect((await edit(client, text, '--url', url)).stdout).toMatch(/is up to date\.$/);
});

test('Codex has a field for the variable, which --no-auth leaves out', async () => {
  const { edit } = sandbox();
  const open = `[mcp_servers.tesseron]\nurl = "${url}"\n`;
  const guarded = `${open}bearer_token_env_var = "TESSERON_TOKEN"\n`;
  expect((await edit('codex', '', '--url', url)).text).toBe(guarded);
  expect((await edit('codex', '', '--url', url, '--no-auth')).text).toBe(open);
  const { stdout } = await edit('codex', guarded, '--url', 'http://localhost:1', '--no-auth');
  expect(stdout).toContain('still has bearer_token_env_var');
});

test("a repeat changes the URL, and keeps the person's own token and headers", async () => {
  const headers = { authorization: 'Bearer mine', 'X-Team': 'a' };
  const before = withEntry({ httpUrl: url, headers });
  const { text, stdout } = await sandbox().edit('gemini', before, '--url', 'https://a.example');
  const httpUrl = 'https://a.example/mcp';
  expect(JSON.parse(text).mcpServers.tesseron).toEqual({ type: 'http', httpUrl, headers });
  expect(stdout).toContain('keeps its own headers.Authorization, which now goes to a.example');
  expect(stdout).not.toContain('mine');
});

test.each([
  ['linux', {}, 'http://a.example/mcp', 'to a.example unencrypted'],
  ['linux', { TESSERON_STATE_DIR: "/it's" }, url, `$(cat '/it'\\''s/token')`],
  ['win32', {}, url, '$env:TESSERON_TOKEN = Get-Content ~\\.tesseron\\token'],
])('on %s with %j, %s is followed by advice', async (platform, env, address, advice) => {
  const { stdout } = await sandbox({ platform, env }).install('cursor', '--url', address);
  expect(stdout).toContain(advice);
});

test('an entry that starts a command is left to the person', async () => {
  const before = withEntry({ command: 'tesseron-mcp', args: ['--port', '1'] });
  const { code, text, stderr } = await sandbox().edit('cursor', before, '--url', url);
  expect([code, text]).toEqual([1, before]);
  expect(stderr).toContain('not as a URL; rename or remove it');
});

test.each([
  ['cursor --url', /takes the MCP address/],
  ['cursor --url localhost:7476', /takes the MCP address/],
  ['cursor --url ws://localhost:7475', /takes the MCP address/],
  ['cursor --url http://127.0.0.1:7476/#token=hunter2', /no "#" part/],
  ['cursor --url http://me:hunter2@localhost/mcp', /no password/],
  [`cursor --url ${url} --token=hunter2`, /Set TESSERON_TOKEN instead/],
  [`cursor --url ${url} -- --port 1`, /--port .* Give it to serve/],
  [`claude-desktop --url ${url}`, /cannot name a URL/],
])('"%s" is a usage mistake, and no secret is repeated', async (argv, message) => {
  const { install, root } = sandbox();
  const { code, stderr } = await install(...argv.split(' '));
  expect([code, readdirSync(root)]).toEqual([2, []]);
  expect(stderr).toMatch(message);
  expect(stderr).not.toContain('hunter2');
});
