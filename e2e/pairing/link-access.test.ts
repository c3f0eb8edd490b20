import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { createServer as createHttpServer, request } from 'node:http';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LinkChannel } from '../../packages/mcp/src/sockets/link/channel.js';
import { proofsFor } from '../../packages/mcp/src/sockets/link/proof.js';
import { useAgent } from '../support/fixtures.js';
import { useEmbeddedAgent } from './support/embedded-agent.js';
import { helloRaw, pairRaw } from './support/raw.js';
import { useFolder, usePort } from './support/scratch.js';

// Another OS user cannot read this user's state folder, so a second folder stands for one.

async function useHolder(options = {}) {
  const stateDir = useFolder();
  return Object.assign(await useEmbeddedAgent({ stateDir, ...options }), { stateDir });
}

/** Asks for a link, and resolves to the response and, if it was granted, the socket. */
function knock(port, headers = {}) {
  const link = { connection: 'Upgrade', upgrade: 'tesseron-link/1', 'tesseron-nonce': 'nonce' };
  const attempt = request({ host: '127.0.0.1', port, headers: { ...link, ...headers } }).end();
  onTestFinished(() => void attempt.destroy());
  return Promise.race([once(attempt, 'upgrade'), once(attempt, 'response')]);
}

/** A guest that does not check the holder, and tries to be joined with whichever proof it picks. */
async function tryToJoin(port, stateDir, pick = (proofs, _theirs) => proofs.guest) {
  const [{ headers }, socket, head] = await knock(port);
  onTestFinished(() => void socket.destroy());
  const nonces = { host: headers['tesseron-nonce'], guest: 'nonce' };
  const proof = pick(proofsFor('guest', socket, nonces, stateDir), headers['tesseron-proof']);
  const { control } = new LinkChannel(socket, head);
  if (proof !== undefined) control.notify('prove', proof);
  const registration = { agent: { name: 'guest' }, allowOrigin: [], autoClaim: [], sessionIds: [] };
  const replies = [control.request('join', registration), control.request('report')];
  const outcomes = await Promise.allSettled(replies);
  return { proof, granted: outcomes.filter(({ status }) => status === 'fulfilled').length };
}

test('the owner admits a guest with the secret, and no guest without it', async () => {
  const { port, stateDir } = await useHolder();
  const genuine = await tryToJoin(port, stateDir);
  expect(genuine.granted).toBe(2);
  const others = {
    'another secret': () => tryToJoin(port, useFolder()),
    'no proof': () => tryToJoin(port, stateDir, () => undefined),
    "the holder's own proof": () => tryToJoin(port, stateDir, (_proofs, theirs) => theirs),
    'a proof from another connection': () => tryToJoin(port, stateDir, () => genuine.proof),
  };
  for (const [what, attempt] of Object.entries(others)) {
    expect((await attempt()).granted, what).toBe(0);
  }
});

test('a gateway with another secret does not join, says why, and claims nothing', async () => {
  const holder = await useHolder();
  const stranger = await useAgent({ port: holder.port, args: ['--state-dir', useFolder()] });
  const { claimCode } = (await helloRaw(holder.url)).welcome;
  for (const text of [stranger.gateway.stderr, (await stranger.claim(claimCode)).text]) {
    expect(text).toMatch(/another user's gateway.*--port/);
  }
  expect((await holder.claim(claimCode)).value.app_id).toBe('raw');
});

test('a guest sends nothing to a holder that cannot prove itself', async () => {
  const received = [];
  const impostor = createHttpServer().on('upgrade', (_request, socket) => {
    socket.write(
      'HTTP/1.1 101 OK\r\nConnection: Upgrade\r\nUpgrade: tesseron-link/1\r\ntesseron-nonce: n\r\ntesseron-proof: p\r\n\r\n',
    );
    socket.on('data', (chunk) => received.push(chunk));
  });
  const { port } = await usePort(impostor);
  const guest = await useEmbeddedAgent({ port, stateDir: useFolder() });
  expect((await guest.claim('ABCD-EF')).text).toContain("another user's gateway");
  expect(received).toEqual([]);
});

test('a proof that is relayed is worth nothing, to either side', async () => {
  const holder = await useHolder();
  const relay = createServer((socket) => {
    const onward = connect(holder.port, '127.0.0.1').on('error', () => socket.destroy());
    socket.pipe(onward).pipe(socket);
  });
  const { port } = await usePort(relay);
  const guest = await useEmbeddedAgent({ port, stateDir: holder.stateDir });
  expect(guest.gateway.log).toEqual([expect.stringContaining("another user's gateway")]);
  expect((await tryToJoin(port, holder.stateDir)).granted).toBe(0);
});

test('a page cannot join, from any origin, nor speak the link over a WebSocket', async () => {
  const holder = await useHolder();
  const [response] = await knock(holder.port, { origin: 'http://localhost:5173' });
  expect(response.statusCode).toBe(403);
  expect(response.headers).not.toHaveProperty('tesseron-proof');
  for (const { app } of [await helloRaw(holder.url), await pairRaw(holder)]) {
    for (const method of ['join', 'claim', 'report']) {
      expect((await app.request(method, {})).error.code).toBe(-32601);
    }
  }
});

test('gateways with different link versions refuse each other, and say so', async () => {
  const holder = await useHolder();
  const [refusal] = await knock(holder.port, { upgrade: 'tesseron-link/2' });
  expect(refusal.statusCode).toBe(409);
  const newer = createHttpServer((_request, response) => {
    response.writeHead(refusal.statusCode, { server: refusal.headers.server }).end();
  });
  const guest = await useEmbeddedAgent({ port: (await usePort(newer)).port });
  expect(guest.gateway.log).toEqual([expect.stringContaining('another link version')]);
});

test('a peer that has not proved itself may neither stay nor go on talking', async () => {
  const [, idle] = await knock((await useHolder({ handshakeMs: 500 })).port);
  await once(idle.resume(), 'close');

  const [, socket, head] = await knock((await useHolder({ handshakeMs: 600_000 })).port);
  const { control } = new LinkChannel(socket, head);
  const replies = await Promise.allSettled(Array.from({ length: 100 }, () => control.request('a')));
  expect(replies.at(-1).reason.code).toBe(-32010);
});

test('a secret that others can read is not used', async () => {
  const { port, stateDir, gateway } = await useHolder();
  await useEmbeddedAgent({ port, stateDir });
  chmodSync(join(stateDir, 'link-secret'), 0o644);
  const guest = await useEmbeddedAgent({ port, stateDir });
  expect(guest.gateway.log).toEqual([expect.stringContaining('cannot read its link secret')]);
  expect(gateway.log.at(-1)).toMatch(/Other users can read.*Delete it/);
  await guest.claim('ABCD-EF');
  expect(gateway.log.filter((line) => line.includes('Other users'))).toHaveLength(1);
});
