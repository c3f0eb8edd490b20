import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { useAgent } from '../support/fixtures.js';
import { CLI, gatewayEnv } from '../support/gateway-process.js';
import { useEmbeddedAgent } from './support/embedded-agent.js';
import { callThrough, pairRaw, useRawApp } from './support/raw.js';
import { usePort } from './support/scratch.js';

const PING = '{"jsonrpc":"2.0","id":"ping","method":"ping"}\n';

test.each([
  ['stdin ends', ({ stdin }) => stdin.end()],
  ['stdout breaks', ({ stdin, stdout }) => stdout.destroy().on('close', () => stdin.write(PING))],
  ['it gets SIGINT', (child) => child.kill('SIGINT')],
  ['it gets SIGTERM', (child) => child.kill('SIGTERM')],
  ['it gets SIGHUP', (child) => child.kill('SIGHUP')],
])('the gateway tells its apps and exits when %s', async (_how, leave) => {
  const agent = await useAgent();
  const { app } = await pairRaw(agent);
  agent.call('raw__act').catch(() => {});
  await app.next('actions/invoke');
  leave(agent.gateway.child);
  expect(await agent.gateway.exited).toBe(0);
  expect((await app.closed).reason).toContain('The agent has gone');
});

test('it exits while it is still waiting for another program to answer', async () => {
  const silent = createServer();
  const agent = await useAgent({
    port: (await usePort(silent.once('connection', (socket) => socket.end('no')))).port,
  });
  await once(silent, 'connection');
  agent.gateway.child.stdin.end();
  expect(await agent.gateway.exited).toBe(0);
});

test('it exits when its parent dies, though its stdin stays open', async () => {
  const launch = `require('node:child_process').spawn(process.execPath, process.argv.slice(1), { stdio: [3, 1, 2] })`;
  const args = ['-e', launch, CLI, '--port', '0', '--log-level', 'debug'];
  const parent = spawn(process.execPath, args, {
    env: gatewayEnv(),
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  onTestFinished(() => void parent.stdio[3].destroy());
  let log = '';
  parent.stderr.on('data', (chunk) => {
    log += chunk;
  });
  await once(parent.stderr, 'data');
  parent.kill('SIGKILL');
  await once(parent.stderr, 'end');
  expect(log).toContain('the parent process has gone');
});

test('a closed stderr does not end it', async () => {
  const agent = await useAgent({ args: ['--log-level', 'debug'] });
  agent.gateway.child.stderr.destroy();
  expect(await callThrough(agent, (await pairRaw(agent)).app)).toBe('done');
});

test('stdout carries MCP only, whatever goes to the log', async () => {
  const holder = await useEmbeddedAgent();
  const agent = await useAgent({ port: holder.port, args: ['--log-level', 'debug'] });
  const { stdin, stdout } = agent.gateway.child;
  // The client would throw on any line that is not JSON-RPC, from the first on. This sees the rest.
  let written = '';
  stdout.removeAllListeners('data').on('data', (chunk) => {
    written += chunk;
  });
  await holder.close();
  await agent.gateway.logged(/Listening for apps/);
  const app = await useRawApp(agent.url);
  await app.hello({ app: { id: 'Bad\n{"jsonrpc":"2.0"}' } });
  stdin.end(`not JSON\n{"jsonrpc":"2.0","id":"odd","method":"ping","params":[]}\n${PING}`);
  await once(stdout, 'end');

  const messages = written
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(messages).toMatchObject([
    { jsonrpc: '2.0', id: null, error: { code: -32700 } },
    { jsonrpc: '2.0', id: 'odd', error: { code: -32600 } },
    { jsonrpc: '2.0', id: 'ping', result: {} },
  ]);
  for (const line of agent.gateway.stderr.trimEnd().split('\n'))
    expect(line).toMatch(/^\[tesseron]/);
});
