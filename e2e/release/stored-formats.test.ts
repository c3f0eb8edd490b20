import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createHostedGateway } from '@tesseron/hosted';
import { WebTesseronClient } from '@tesseron/web';
import { Storage } from 'happy-dom';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { proofsFor } from '../../packages/mcp/src/sockets/link/proof.js';
import { proofOf } from '../../packages/mcp/src/trust/trust.js';
import { Login } from '../hosted/support/login.js';
import { useEmbeddedAgent } from '../pairing/support/embedded-agent.js';
import { useFolder } from '../pairing/support/scratch.js';
import { useHome } from '../remember/home.js';
import { pair, useApp } from '../support/fixtures.js';
import { INITIALIZE, Served } from '../support/http.js';
import { connectClient } from '../support/mcp-client.js';
import { startSocketServer } from '../support/socket-server.js';

// A release wrote each file in stored/. They are never edited: a new version adds a new file.

const stored = (name) => readFileSync(new URL(`stored/${name}`, import.meta.url), 'utf8');

function folderWith(name) {
  const folder = useFolder();
  writeFileSync(join(folder, name), stored(name), { mode: 0o600 });
  return folder;
}

test('version 1 of the token file admits its bearer', async () => {
  const served = await Served.use(['--state-dir', folderWith('token')]);
  const headers = { authorization: `Bearer ${stored('token').trim()}` };
  expect((await served.send({ body: INITIALIZE, headers })).status).toBe(200);
});

test('version 1 of the link secret gives the proofs that a released gateway expects', () => {
  const socket = {
    localAddress: '127.0.0.1',
    localPort: 7475,
    remoteAddress: '127.0.0.1',
    remotePort: 50_000,
  };
  expect(proofsFor('host', socket, { host: 'h', guest: 'g' }, folderWith('link-secret'))).toEqual({
    host: 'VQ1UenMieV2YrLEmHyoYQVpLtuAsFAALl3fQaKLbx9A',
    guest: 's6TNXb-vB2nFPK6rxqC39D5tlVi4G7NGvNk3kKa0HRw',
  });
});

test('an audit log of version 1 is kept, and goes on in the same form', async () => {
  const auditLog = join(folderWith('audit.jsonl'), 'audit.jsonl');
  const agent = await useEmbeddedAgent({ auditLog });
  const app = useApp();
  app.action('add').handler(() => 1);
  app.action('fail').handler(() => Promise.reject(new Error('No.')));
  await pair(agent, app);
  await agent.call('shop__add');
  await agent.call('shop__fail');

  const before = stored('audit.jsonl');
  const text = readFileSync(auditLog, 'utf8');
  const withoutTimes = (lines) => lines.replace(/"(time|durationMs)":[^,}]+/g, '$1');
  expect(text.slice(0, before.length)).toBe(before);
  expect(withoutTimes(text.slice(before.length))).toBe(withoutTimes(before));
});

test("version 1 of a tab's resume record resumes its pairing", async () => {
  const [[key, record]] = Object.entries(JSON.parse(stored('session-storage.json')));
  const { url, socket } = await startSocketServer();
  vi.stubGlobal('WebSocket', WebSocket);
  vi.stubGlobal('sessionStorage', new Storage());
  onTestFinished(() => vi.unstubAllGlobals());
  sessionStorage.setItem(key.replace('ws://localhost:7475', url), record);
  const firstFrame = socket.then((ws) => new Promise((resolve) => ws.once('message', resolve)));

  const client = new WebTesseronClient().app({ id: 'shop', name: 'Shop' });
  onTestFinished(() => client.disconnect());
  client.connect(url).catch(() => {});

  const { sessionId, resumeToken } = JSON.parse(record);
  expect(JSON.parse(await firstFrame)).toMatchObject({
    method: 'tesseron/resume',
    params: { sessionId, resumeToken },
  });
});

test("version 1 of a trust's files, and of the app's record, find each other with no code", async () => {
  const home = await useHome();
  const files = JSON.parse(stored('remembered.json'));
  mkdirSync(join(home.stateDir, 'apps'));
  for (const [name, fields] of Object.entries(files.gateway)) {
    const moved = fields.port ? { ...fields, port: home.port } : fields;
    writeFileSync(join(home.stateDir, 'apps', name), JSON.stringify(moved), { mode: 0o600 });
  }
  home.store.text = JSON.stringify(files.app);
  const agent = await home.agent('claude', { rememberDays: 36_500 });
  expect(await agent.toolNames()).toContain('shop__who');
  home.open();
  expect((await agent.call('shop__who')).value).toBe('first');
});

test("version 1 of a trust's proof", () => {
  const parts = { role: 'gateway', trustId: 't', appNonce: 'a', gatewayNonce: 'g' };
  expect(proofOf('secret', parts)).toBe(
    'aae50fbb94973fb795c063b19cf7921159286f7b5aa8837c16d9562795621cde',
  );
});

test("version 1 of a hosted gateway's records, and of a browser's key, need no new code", async () => {
  const { publicUrl, records, browser, clientId, tokens } = JSON.parse(stored('hosted.json'));
  // Before the records expire.
  vi.setSystemTime('2027-01-01');
  onTestFinished(() => vi.useRealTimers());
  const stateDir = useFolder();
  const folder = join(stateDir, 'hosted', 'records');
  mkdirSync(folder, { recursive: true });
  for (const [name, fields] of Object.entries(records)) {
    writeFileSync(join(folder, name), JSON.stringify(fields), { mode: 0o600 });
  }
  const gateway = await createHostedGateway({ port: 0, publicUrl, stateDir, logLevel: 'silent' });
  onTestFinished(() => gateway.close());
  const url = `http://127.0.0.1:${gateway.port}`;
  const login = Object.assign(new Login(() => url), { clientId });
  const { access_token: token } = await (await login.refresh(tokens)).json();
  const client = await connectClient({ url: `${url}/mcp`, token }, { era: 'modern' });
  onTestFinished(() => client.close());
  expect((await client.listTools()).tools.map(({ name }) => name)).toContain('shop__who');

  const app = useApp();
  app.action('who').handler(() => 'the same browser');
  await app.connect(`ws://127.0.0.1:${gateway.port}/apps`, {
    remember: { load: () => browser, save() {} },
  });
  expect((await client.callTool({ name: 'shop__who' })).content[0].text).toBe('the same browser');
});
