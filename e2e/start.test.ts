import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { shellLine } from '../scripts/shell-line.js';
import { agentCommand } from '../scripts/start/agent-command.js';
import { choosePorts } from '../scripts/start/ports.js';
import { pair, useAgent, useApp } from './support/fixtures.js';
import { CLI, STATE_DIR } from './support/gateway-process.js';
import { freePort } from './support/ports.js';
import { busyPort, runStart } from './support/start-script.js';

const wordsOf = (line: string): string[] =>
  execFileSync('sh', ['-c', `printf '%s\\0' ${line}`], { encoding: 'utf8' })
    .split('\0')
    .slice(0, -1);

async function npmStart(variables = {}, command = ['npm', 'start', '--silent']) {
  const env = {
    PORT: `${await freePort()}`,
    TESSERON_PORT: `${await freePort()}`,
    TESSERON_HTTP_PORT: `${await freePort()}`,
    ...variables,
  };
  return runStart(env, command);
}

test("serves the shop and the inspector, with an agent's own gateway beside them", async () => {
  const { child, env, output, allGone, ready, printed } = await npmStart();
  await ready();
  const textAt = async (url) => (await fetch(url)).text();

  expect(printed('Shop:')).toBe(`http://localhost:${env.PORT}/`);
  expect(await textAt(printed('Shop:'))).toContain('demo shop');
  expect(await textAt(`${printed('Shop:')}src/app.tsx`)).toContain(
    `localhost:${env.TESSERON_PORT}`,
  );
  expect(printed('Inspector:')).toContain(`http://127.0.0.1:${env.TESSERON_HTTP_PORT}/#token=`);
  expect(await textAt(printed('Inspector:'))).toContain('Tesseron inspector');

  const [node, cli, ...args] = wordsOf(printed('claude mcp add tesseron --'));
  expect([node, cli]).toEqual([process.execPath, CLI]);
  expect(args).toEqual(['--port', env.TESSERON_PORT, '--state-dir', STATE_DIR]);
  const agent = await useAgent({ port: Number(env.TESSERON_PORT) });
  expect(agent.gateway.stderr).toContain('Joined the gateway');
  const app = useApp();
  app.action('ping').handler(() => 'pong');
  await pair(agent, app);
  expect((await agent.call('shop__ping')).text).toBe('pong');

  // Ctrl-C signals the whole foreground group.
  process.kill(-child.pid, 'SIGINT');
  await allGone;
  expect(output.stderr).not.toMatch(/stopped|error/i);
  await expect(fetch(printed('Shop:'))).rejects.toThrow();
});

test.each([
  ['SIGTERM to npm', 'SIGTERM', undefined],
  ['SIGKILL to npm', 'SIGKILL', undefined],
  ["the death of npm's parent", 'SIGKILL', ['sh', '-c', 'npm start; exit']],
  ['SIGKILL to the script', 'SIGKILL', [process.execPath, 'scripts/start.js']],
])('%s leaves nothing running', async (_, signal, command) => {
  const { child, env, allGone, ready } = await npmStart({}, command);
  await ready();
  child.kill(signal);
  await allGone;
  for (const port of Object.values(env)) {
    await expect(fetch(`http://localhost:${port}`)).rejects.toThrow();
  }
});

test.each(['PORT', 'TESSERON_HTTP_PORT'])('a busy %s is one line', async (name) => {
  const port = await busyPort();
  const { output, allGone } = await npmStart({ [name]: `${port}` });
  expect(await allGone).toBe(1);
  expect(output).toEqual({
    stdout: '',
    stderr: `Port ${port} is in use. Stop what holds it, or set ${name} to another port.\n`,
  });
});

test('a setting that the gateway refuses is one line, and stops the shop too', async () => {
  const { output, allGone } = await npmStart({ TESSERON_TOOL_SURFACE: 'all' });
  expect(await allGone).toBe(1);
  expect(output.stderr).toMatch(/^tesseron-mcp: TESSERON_TOOL_SURFACE takes .*\n$/m);
});

test('the default HTTP port gives way to a free one', async () => {
  const free = await freePort();
  expect(await choosePorts({}, free)).toEqual({ httpPort: free });
  expect(await choosePorts({ PORT: `${free}` }, free)).toEqual({ httpPort: 0 });
  expect(await choosePorts({}, await busyPort())).toEqual({ httpPort: 0 });
});

test('ports that cannot work are refused by name', async () => {
  const port = `${await freePort()}`;
  await expect(choosePorts({ PORT: '80a' })).rejects.toThrow('PORT is "80a"');
  await expect(choosePorts({ TESSERON_PORT: '0' })).rejects.toThrow('from 1 to 65535');
  await expect(choosePorts({ PORT: port, TESSERON_PORT: port })).rejects.toThrow('are both');
});

test('the printed line has no flags by default, and a shell reads any path back', () => {
  expect(wordsOf(agentCommand({})).slice(4)).toEqual(['--', process.execPath, CLI]);
  const words = ['/my apps/node', "/it's/$HOME/`id`/a\\b", '~', '*', ''];
  expect(wordsOf(shellLine(words, 'linux'))).toEqual(words);
  expect(shellLine(['C:\\Program Files\\node.exe', 'C:\\cli.cjs'], 'win32')).toBe(
    '"C:\\Program Files\\node.exe" C:\\cli.cjs',
  );
});
