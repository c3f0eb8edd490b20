import { createServer as createHttpServer } from 'node:http';
import { createServer } from 'node:net';
import { expect, test } from 'vitest';
import { WebSocketServer } from 'ws';
import { useAgent } from '../support/fixtures.js';
import { useEmbeddedAgent } from './support/embedded-agent.js';
import { callThrough, pairRaw } from './support/raw.js';
import { usePort } from './support/scratch.js';

const webServer = () => createHttpServer((_request, response) => response.end('Hello'));

test('the gateway starts, says that the port is taken, and takes it when it comes free', async () => {
  const { port, stop } = await usePort(webServer());
  const agent = await useAgent({ port, args: ['--max-wrong-codes', '1'] });
  const trouble = new RegExp(`Port ${port} is held by another program.*--port.*keeps trying`);
  expect(await agent.toolNames()).toContain('tesseron__claim_session');
  expect((await agent.claim('ABCD-EF')).text).toMatch(trouble);
  expect(agent.gateway.stderr.trim().split('\n')).toEqual([expect.stringMatching(trouble)]);

  stop();
  await agent.gateway.logged(/Listening for apps/);
  expect(await callThrough(agent, (await pairRaw(agent)).app)).toBe('done');
});

test('whatever the other program does, it is named as one', async () => {
  const webSockets = webServer();
  new WebSocketServer({ server: webSockets });
  const programs = [
    webSockets,
    createServer((socket) => socket.write('SSH-2.0-server\r\n')),
    createServer((socket) => socket.destroy()),
    createServer(() => {}),
    createServer((socket) =>
      socket.write('HTTP/1.1 101 OK\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n'),
    ),
  ];
  const logs = programs.map(async (program) => {
    const agent = await useEmbeddedAgent({ port: (await usePort(program)).port });
    return agent.gateway.log;
  });
  expect(await Promise.all(logs)).toEqual(
    programs.map(() => [expect.stringContaining('held by another program')]),
  );
});
