import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { WebTesseronClient } from '@tesseron/web';
import { Storage } from 'happy-dom';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { proofsFor } from '../../packages/mcp/src/sockets/link/proof.js';
import { useEmbeddedAgent } from '../pairing/support/embedded-agent.js';
import { useFolder } from '../pairing/support/scratch.js';
import { pair, useApp } from '../support/fixtures.js';
import { INITIALIZE, Served } from '../support/http.js';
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
