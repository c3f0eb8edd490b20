// It starts no nginx, but needs openssl, which is looked for with it.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { useApp } from '../support/fixtures.js';
import { GatewayProcess } from '../support/gateway-process.js';
import { Certificates } from './support/certificates.js';
import { Documents } from './support/documents.js';
import { Login, REDIRECT } from './support/login.js';
import { browserStore } from './support/site.js';

const PROGRAM = fileURLToPath(new URL('support/resolving-node.js', import.meta.url));
const CLIENT = { client_name: 'Documented', redirect_uris: [REDIRECT] };
const PUBLIC = { ...CLIENT, token_endpoint_auth_method: 'none' };

const certificates = new Certificates();
const stateDir = mkdtempSync(join(tmpdir(), 'tesseron-hosted-'));
let documents: Documents;
let node: GatewayProcess;
let host = '';
let log = '';

beforeAll(async () => {
  documents = await Documents.start(certificates);
  node = new GatewayProcess([stateDir], { NODE_EXTRA_CA_CERTS: certificates.caFile }, PROGRAM);
  node.child.stdout.on('data', (chunk) => {
    log += chunk;
  });
  host = `127.0.0.1:${await node.printed(/Listening on port (\d+)/)}`;
});

afterAll(async () => {
  await node?.stop();
  documents?.stop();
  certificates.remove();
  rmSync(stateDir, { recursive: true });
});

const loginAs = (clientId) => Object.assign(new Login(() => `http://${host}`), { clientId });

async function expectRefusal(clientId, reason) {
  log = '';
  const response = await loginAs(clientId).authorize();
  expect([response.status, await response.text()]).toEqual([
    400,
    expect.stringMatching(/document/),
  ]);
  await expect.poll(() => log).toMatch(reason);
}

test.each([
  ['is plain', PUBLIC],
  ['names no method', CLIENT],
  ['has 15 kB', { ...PUBLIC, description: 'x'.repeat(15_000) }],
  [
    'prefers private_key_jwt',
    {
      ...CLIENT,
      token_endpoint_auth_method: 'private_key_jwt',
      token_endpoint_auth_methods_supported: ['private_key_jwt', 'none'],
      token_endpoint_auth_signing_alg: 'RS256',
      jwks_uri: 'https://client.test/jwks',
    },
  ],
])('a client whose document %s gets tokens, and refreshes', async (_, metadata) => {
  const app = useApp();
  await app.connect(`ws://${host}/apps`, { remember: browserStore() });
  const login = loginAs(documents.publish(metadata, 'client.test'));
  expect((await login.refresh(await login.approveIn(app))).status).toBe(200);
  await expect.poll(() => app.getState().hosted.agents).toMatchObject([{ name: 'Documented' }]);
});

test.each(['other.test', '127.0.0.1', 'localhost', '2130706433', '[::ffff:127.0.0.1]'])(
  'no connection is made to %s, whose address is private',
  async (name) => {
    const before = documents.connections;
    await expectRefusal(documents.publish(PUBLIC, name), /no public address/);
    expect(documents.connections).toBe(before);
  },
);

test('a redirect is not followed', async () => {
  const location = documents.publish(PUBLIC, 'client.test');
  const moved = documents.answer('client.test', (response) =>
    response.writeHead(302, { location }).end(),
  );
  await expectRefusal(moved, /status 302/);
  expect(documents.requested).not.toContain(new URL(location).pathname);
});

test('a large body is refused before its end', async () => {
  const endless = documents.answer('client.test', (response) => response.write(' '.repeat(20_000)));
  await expectRefusal(endless, /too large/);
});

test("a certificate for another name is refused, and so is another client's document", async () => {
  await expectRefusal(documents.publish(PUBLIC, 'misnamed.test'), /certificate/);
  const copied = { ...PUBLIC, client_id: 'https://client.test/other.json' };
  await expectRefusal(documents.publish(copied, 'client.test'), /does not match/);
});

test('a client whose site is down is told to refresh later, and not that it is unknown', async () => {
  const down = documents.answer('client.test', (response) => response.writeHead(502).end());
  const response = await loginAs(down).refresh({ refresh_token: 'any' });
  expect([response.status, (await response.json()).error]).toEqual([
    503,
    'temporarily_unavailable',
  ]);
});
