import { chmodSync, lstatSync, mkdirSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CLI, NODE, sandbox } from './sandbox.test.support.js';

const ENTRY = { command: NODE, args: [CLI] };
const DESKTOP = 'Claude/claude_desktop_config.json';
const withEntry = (tesseron) => JSON.stringify({ mcpServers: { tesseron } });

describe('the config file', () => {
  test.each([
    ['claude-code', 'linux', 'project/.mcp.json'],
    ['claude-code --global', 'linux', 'home/.claude.json'],
    ['claude-desktop', 'darwin', `home/Library/Application Support/${DESKTOP}`],
    ['claude-desktop', 'win32', `home/AppData/Roaming/${DESKTOP}`],
    ['claude-desktop', 'linux', `home/.config/${DESKTOP}`],
    ['cursor --project', 'linux', 'project/.cursor/mcp.json'],
    ['--global cursor', 'linux', 'home/.cursor/mcp.json'],
    ['gemini', 'linux', 'project/.gemini/settings.json'],
    ['gemini-cli --global', 'linux', 'home/.gemini/settings.json'],
    ['cursor --config other.json', 'linux', 'project/other.json'],
    ['cursor --config=~/other.json', 'linux', 'home/other.json'],
  ])('for "%s" on %s is %s', async (argv, platform, file) => {
    const { install, read, path } = sandbox({ platform });
    const { code, stdout } = await install(...argv.split(' '));
    expect([code, JSON.parse(read(file))]).toEqual([0, { mcpServers: { tesseron: ENTRY } }]);
    expect(stdout).toContain(`Added "tesseron" in ${path(file)}.`);
  });

  test('for VS Code has its own key and a type', async () => {
    const { install, read } = sandbox();
    await install('vscode');
    expect(JSON.parse(read('project/.vscode/mcp.json'))).toEqual({
      servers: { tesseron: { type: 'stdio', ...ENTRY } },
    });
  });

  test.each([
    ['vscode --global', 'linux', 'home/.config/Code/User/mcp.json'],
    ['vscode --global', 'darwin', 'home/Library/Application Support/Code/User/mcp.json'],
    ['vscode --global', 'win32', 'home/AppData/Roaming/Code/User/mcp.json'],
    ['codex --project', 'linux', 'project/.codex/config.toml'],
    ['copilot', 'linux', 'home/.copilot/mcp-config.json'],
    ['copilot --project', 'linux', 'project/.github/mcp.json'],
    ['opencode', 'linux', 'project/opencode.json'],
    ['opencode --global', 'darwin', 'home/.config/opencode/opencode.json'],
  ])('in another format, for "%s" on %s, is %s', async (argv, platform, file) => {
    const { install, read } = sandbox({ platform });
    await install(...argv.split(' '));
    expect(read(file)).toContain(CLI);
  });

  test('for Claude Desktop from the Windows Store is in its package', async () => {
    const { install, write, read } = sandbox({ platform: 'win32' });
    const roaming = (name) => `home/AppData/Local/Packages/${name}/LocalCache/Roaming`;
    write(`${roaming('Claude_removed')}/other`, '');
    write(`${roaming('Claude_x1')}/Claude/Preferences`, '');
    await install('claude-desktop');
    expect(read(`${roaming('Claude_x1')}/${DESKTOP}`)).toContain(CLI);
  });

  test('for Copilot allows every tool, unless the person has chosen some', async () => {
    const { edit } = sandbox();
    const after = async (before) => JSON.parse((await edit('copilot', before)).text);
    const entry = { type: 'stdio', ...ENTRY };
    expect((await after('')).mcpServers.tesseron).toEqual({ ...entry, tools: ['*'] });
    const chosen = withEntry({ ...ENTRY, tools: ['a'] });
    expect((await after(chosen)).mcpServers.tesseron).toEqual({ ...entry, tools: ['a'] });
  });

  test('for opencode is the one with comments if there is one, and has one list', async () => {
    const { install, write, read } = sandbox();
    const config = (...command) =>
      `// mine\n${JSON.stringify({ mcp: { tesseron: { type: 'local', command } } })}`;
    write('project/opencode.jsonc', config('node', '/old/tesseron-mcp.cjs', '--bare-names'));
    await install('opencode');
    expect(read('project/opencode.jsonc')).toBe(config(NODE, CLI, '--bare-names'));
  });

  test('of opencode 2 gets the entry beside its other servers', async () => {
    const { text } = await sandbox().edit('opencode', '{"mcp":{"servers":{}}}');
    const tesseron = { type: 'local', command: [NODE, CLI] };
    expect(JSON.parse(text)).toEqual({ mcp: { servers: { tesseron } } });
  });

  test('that needs a trusted folder is said to', async () => {
    const { install } = sandbox();
    expect((await install('codex', '--project')).stdout).toContain('that you have trusted');
    expect((await install('codex')).stdout).not.toContain('trusted');
  });

  test.each([
    ['claude-desktop', 'APPDATA', DESKTOP],
    ['claude-code', 'CLAUDE_CONFIG_DIR', '.claude.json'],
    ['codex', 'CODEX_HOME', 'config.toml'],
    ['gemini', 'GEMINI_CLI_HOME', '.gemini/settings.json'],
    ['copilot', 'COPILOT_HOME', 'mcp-config.json'],
    ['opencode', 'XDG_CONFIG_HOME', 'opencode/opencode.json'],
  ])('for %s follows %s', async (client, variable, file) => {
    const { install, read, path, context } = sandbox({ platform: 'win32' });
    context.env[variable] = path('moved');
    await install(client, '--global');
    expect(read(`moved/${file}`)).toContain(CLI);
  });
});

test('--print shows the entry alone, and writes nothing', async () => {
  const before = '{"mcpServers":{"other":{"env":{"KEY":"secret"}}}}';
  const { text, stdout } = await sandbox().edit('cursor', before, '--print');
  expect(text).toBe(before);
  const [heading, ...entry] = stdout.split('\n');
  expect(heading).toMatch(/^Would set in .*config:$/);
  expect(JSON.parse(entry.join(''))).toEqual({ mcpServers: { tesseron: ENTRY } });
});

test('gateway options need no "--", which PowerShell drops', async () => {
  const { text } = await sandbox().edit('cursor', '', '--port', '1', '--bare-names');
  expect(JSON.parse(text).mcpServers.tesseron.args).toEqual([CLI, '--port', '1', '--bare-names']);
});

describe('a repeat', () => {
  test('that changes nothing does not write', async () => {
    const { install, path } = sandbox();
    const argv = ['codex', '--', '--port', '7000', '--allow-origin', 'https://a.example'];
    await install(...argv);
    const { ino } = statSync(path('home/.codex/config.toml'));
    expect((await install(...argv)).stdout).toMatch(/is up to date\.$/);
    expect(statSync(path('home/.codex/config.toml')).ino).toBe(ino);
  });

  test.each([
    ['/old/node /old/tesseron-mcp.cjs --port 1', '', 'CLI --port 1'],
    ['node --no-warnings /old/cli.js --bare-names', '', '--no-warnings CLI --bare-names'],
    ['tesseron-mcp --port 1', '', 'CLI --port 1'],
    ['cmd /c launcher -y @tesseron/mcp@1 --port 1', '', 'CLI --port 1'],
    ['tesseron-mcp --port 1 --bare-names', '--port=2', 'CLI --port=2 --bare-names'],
    [
      'tesseron-mcp --auto-claim a',
      '--auto-claim=a --auto-claim b',
      'CLI --auto-claim a --auto-claim b',
    ],
  ])('over "%s" with "%s" gives "%s"', async (old, flags, expected) => {
    const [command, ...args] = old.split(' ');
    const env = { TESSERON_LOG_LEVEL: 'debug' };
    const given = flags.split(' ').filter(Boolean);
    const { text } = await sandbox().edit(
      'cursor',
      withEntry({ command, args, env }),
      '--',
      ...given,
    );
    expect(JSON.parse(text).mcpServers.tesseron).toEqual({
      command: NODE,
      args: expected.replace('CLI', CLI).split(' '),
      env,
    });
  });

  test.each([
    { url: 'http://localhost:7476/mcp' },
    { command: 'docker', args: ['run', 'gateway'] },
    { command: 'node', args: CLI },
  ])('leaves the entry %j to the user', async (entry) => {
    const { code, text, stderr } = await sandbox().edit('cursor', withEntry(entry));
    expect([code, text]).toEqual([1, withEntry(entry)]);
    expect(stderr).toMatch(/line 1: .*rename or remove it/);
  });
});

describe('on disk', () => {
  test.each([0o600, 0o666])('the mode %d is kept, and no draft is left', async (mode) => {
    const { install, write, path } = sandbox();
    write('project/.mcp.json', '{}');
    chmodSync(path('project/.mcp.json'), mode);
    expect((await install('claude-code')).code).toBe(0);
    expect(statSync(path('project/.mcp.json')).mode & 0o777).toBe(mode);
    expect(readdirSync(path('project'))).toEqual(['.mcp.json']);
  });

  test.each(['real.json', 'not-yet.json'])('a link to %s stays a link', async (name) => {
    const { install, write, read, path } = sandbox();
    write('dotfiles/real.json', '{}');
    mkdirSync(path('project'));
    symlinkSync(`../dotfiles/${name}`, path('project/.mcp.json'));
    await install('claude-code');
    expect(lstatSync(path('project/.mcp.json')).isSymbolicLink()).toBe(true);
    expect(read(`dotfiles/${name}`)).toContain(CLI);
  });

  test('a folder in place of the file is reported', async () => {
    const { install, write } = sandbox();
    write('project/.mcp.json/x', '');
    const stderr = expect.stringContaining('not a regular file');
    expect(await install('claude-code')).toEqual({ code: 1, stdout: '', stderr });
  });
});

test.each([
  ['', /needs a client: claude-code, /],
  ['constructor', /Unknown client "constructor"/],
  ['cursor codex', /one client/],
  ['cursor --prot 1', /Unknown option "--prot"/],
  ['cursor --port', /--port needs a value/],
  ['cursor --config', /needs a file/],
  ['cursor --global --project', /only one of/],
  ['claude-desktop --project', /no project config for Claude Desktop/],
  ['cursor -- --port many', /--port takes a whole number/],
])('"%s" is a usage mistake', async (argv, message) => {
  const { install, root } = sandbox();
  const { code, stderr } = await install(...argv.split(' ').filter(Boolean));
  expect([code, readdirSync(root)]).toEqual([2, []]);
  expect(stderr.split('\n')).toEqual([expect.stringMatching(message), '']);
});
