import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { InMemoryTransport } from '@modelcontextprotocol/client';
import { createGateway } from '@tesseron/mcp';
import { TesseronErrorCode } from '@tesseron/server';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Agent } from './support/agent.js';
import { deferred, never, pair, useApp } from './support/fixtures.js';
import { STATE_DIR } from './support/gateway-process.js';
import { connectClient } from './support/mcp-client.js';
import { freePort } from './support/ports.js';

async function useGateway(options = {}) {
  const usual = { port: 0, httpPort: 0, stateDir: STATE_DIR, onLog: () => {} };
  const gateway = await createGateway({ ...usual, ...options });
  onTestFinished(() => gateway.close());
  return gateway;
}

async function agentOn(gateway, transport, era) {
  const [clientSide, gatewaySide] = InMemoryTransport.createLinkedPair();
  if (transport === 'memory') await gateway.connect(gatewaySide);
  const endpoint = transport === 'memory' ? clientSide : await gateway.serveHttp();
  const client = await connectClient(endpoint, { era, onSample: (prompt) => `A fine ${prompt}` });
  onTestFinished(() => client.close());
  return new Agent(era, gateway.port, { stop: () => gateway.close() }, client, []);
}

test.each([
  ['legacy', 'memory'],
  ['modern', 'memory'],
  ['legacy', 'http'],
  ['modern', 'http'],
])(
  'a %s client on %s calls an app, and close answers what is in flight',
  async (era, transport) => {
    const gateway = await useGateway();
    const agent = await agentOn(gateway, transport, era);
    const app = useApp();
    const started = deferred();
    app.action('describe').handler((_input, { sample }) => sample({ prompt: 'mug' }));
    app.action('stuck').handler((_input, { progress }) => {
      progress({ percent: 1 });
      return never();
    });
    await pair(agent, app);
    expect((await agent.invoke('shop', 'describe')).text).toBe('A fine mug');

    const stuck = agent.invoke('shop', 'stuck', {}, { onprogress: () => started.resolve() });
    await started;
    await gateway.close();
    expect((await stuck).code).toBe(TesseronErrorCode.TransportClosed);
    await expect.poll(() => app.getState().status).toBe('closed');
  },
);

test('close frees both ports at once, and can be repeated', async () => {
  const ports = { port: await freePort(), httpPort: await freePort() };
  for (const _round of [1, 2]) {
    const onLog = vi.fn();
    const gateway = await useGateway({ ...ports, onLog });
    expect((await gateway.serveHttp()).url).toBe(`http://127.0.0.1:${ports.httpPort}/mcp`);
    expect(onLog).toHaveBeenCalledWith('info', expect.stringContaining('Listening for apps'));
    await gateway.close();
    await gateway.close();
  }
});

test('a gateway that is closed, or closing, starts nothing new', async () => {
  const httpPort = await freePort();
  const gateway = await useGateway({ httpPort });
  const refused = expect(gateway.serveHttp()).rejects.toThrow('closed');
  await gateway.close();
  await refused;
  await expect(gateway.connect(InMemoryTransport.createLinkedPair()[0])).rejects.toThrow('closed');
  await expect((await useGateway({ httpPort })).serveHttp()).resolves.toBeDefined();
});

test('a bad option is refused by name', async () => {
  await expect(useGateway({ toolSurface: 'all' })).rejects.toThrow(/toolSurface.*auto/);
  await expect(useGateway({ prot: 0 })).rejects.toThrow('"prot"');
});

test('close leaves nothing running, so a program that embeds a gateway exits', async () => {
  const program = fileURLToPath(new URL('support/embedding-program.js', import.meta.url));
  const options = { timeout: 40_000 };
  const { stdout } = await promisify(execFile)(process.execPath, [program, STATE_DIR], options);
  expect(stdout).toBe('closed\n');
});

test.each(['legacy', 'modern'])('the closed transports of %s clients are let go', async (era) => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const gateway = await useGateway();
  const serveOne = async () => {
    const [clientSide, gatewaySide] = InMemoryTransport.createLinkedPair();
    await gateway.connect(gatewaySide);
    const client = await connectClient(clientSide, { era });
    await client.callTool({ name: 'tesseron__list_actions' });
    await client.close();
    return new WeakRef(gatewaySide);
  };
  const transports = await Promise.all(Array.from({ length: 30 }, serveOne));
  const stillHeld = () => {
    collect();
    return transports.filter((transport) => transport.deref());
  };
  await expect.poll(() => stillHeld().length).toBe(0);
});
