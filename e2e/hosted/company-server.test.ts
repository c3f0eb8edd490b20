import { once } from 'node:events';
import { createServer } from 'node:http';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { expect, onTestFinished, test } from 'vitest';
import { browserStore, sharedSite, useSite } from './support/site.js';

const site = sharedSite({ args: ({ url }) => ['--oauth-issuer', url] });
const hostedOf = (app) => app.getState().hosted;
const statusOf = async (token) => (await site.knock(await token)).status;

const accessToken = (user, claims = {}) =>
  site.issuer.sign(user, { aud: `${site.publicUrl}/mcp`, client_id: 'assistant', ...claims });

test("the metadata names the company's server, and the built-in one is gone", async () => {
  const get = (path) => fetch(site.publicUrl + path);
  const metadata = await (await get('/.well-known/oauth-protected-resource/mcp')).json();
  expect(metadata.authorization_servers).toEqual([site.issuer.url]);
  expect((await get('/.well-known/oauth-authorization-server')).status).toBe(404);
  expect((await site.login().register()).status).toBe(404);
});

test("a client's first tokens make one grant, which reaches that user's tab alone", async () => {
  const app = await site.useTab(site.signedIn('ann'), 0, 'ann');
  await site.useTab(site.signedIn('bo'), 0, 'bo');
  const first = [accessToken('ann'), accessToken('ann'), accessToken('ann')];
  expect(await Promise.all(first.map(statusOf))).toEqual([200, 200, 200]);
  await expect.poll(() => hostedOf(app).agents).toMatchObject([{ name: 'assistant' }]);

  for (const user of ['ann', 'bo']) {
    const agent = await site.useAgent({ access_token: await accessToken(user) });
    await expect.poll(() => agent.toolNames()).toContain('shop__who');
    expect((await agent.call('shop__who')).value).toBe(user);
  }
});

test.each([
  ['has expired', { exp: 1 }],
  ['never expires', { exp: undefined }],
  ['is for another audience', { aud: 'https://other.example/mcp' }],
  ['is a user token', { aud: undefined }],
  ["is another issuer's", { iss: 'https://other.example' }],
  ['names no client', { client_id: undefined }],
])('a token that %s is refused', async (_, claims) => {
  expect(await statusOf(accessToken('cy', claims))).toBe(401);
});

test('so is one with no signature, or with the signature of another', async () => {
  const [header, payload] = (await accessToken('cy')).split('.');
  const [, , signature] = (await accessToken('di')).split('.');
  const unsigned = Buffer.from('{"alg":"none"}').toString('base64url');
  for (const token of [`${unsigned}.${payload}.`, `${header}.${payload}.${signature}`, 'x']) {
    expect(await statusOf(token)).toBe(401);
  }
});

test('an access token is no user token', async () => {
  const options = { userToken: () => accessToken('cy'), remember: browserStore() };
  await expect(site.useTab(options)).rejects.toThrow(/an agent's access token/);
});

test('a revocation holds against new tokens, until the person presses Connect and allows it', async () => {
  const app = await site.useTab(site.signedIn('eve'));
  const old = await accessToken('eve');
  await statusOf(old);
  await expect.poll(() => hostedOf(app).agents).toHaveLength(1);
  await app.revokeAgent(hostedOf(app).agents[0].id);
  const refreshed = await accessToken('eve', { iat: Date.now() / 1000 + 1 });
  expect(await statusOf(old)).toBe(401);
  expect(await (await site.knock(refreshed)).text()).toMatch(/press Connect/);
  expect(await statusOf(accessToken('eve', { client_id: 'other' }))).toBe(200);

  for (const [allow, status] of [
    [false, 403],
    [true, 200],
  ]) {
    expect((await app.inviteAgent()).code).toBeUndefined();
    const asking = statusOf(refreshed);
    await expect.poll(() => hostedOf(app).request).toMatchObject({ name: 'assistant' });
    const meanwhile = statusOf(refreshed);
    app.answerAgent(allow);
    expect([await asking, await meanwhile]).toEqual([status, status]);
  }
  expect(await statusOf(old)).toBe(401);
  const agent = await site.useAgent({ access_token: refreshed });
  expect((await agent.call('shop__who')).value).toBe('shop');
});

test('a server that is down gives 503 and never 401, and is used once it is back', async () => {
  const { privateKey, publicKey } = await generateKeyPair('ES256');
  const keys = [await exportJWK(publicKey)];
  const served = {};
  let fail = (response) => response.destroy();
  const server = createServer(({ url }, response) =>
    served[url] ? response.end(JSON.stringify(served[url])) : fail(response),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const issuer = `http://127.0.0.1:${server.address().port}/tenant`;
  const own = await useSite({ args: ['--oauth-issuer', issuer] });
  const token = await new SignJWT({
    iss: issuer,
    sub: 'fay',
    aud: `${own.publicUrl}/mcp`,
    azp: 'a',
  })
    .setProtectedHeader({ alg: 'ES256' })
    .setExpirationTime('1h')
    .sign(privateKey);
  const knock = async () => (await own.knock(token)).status;

  expect(await knock()).toBe(503);
  served['/tenant/.well-known/openid-configuration'] = { issuer, jwks_uri: `${issuer}/keys` };
  expect(await knock()).toBe(503);
  for (const [status, body] of [
    [500, '{}'],
    [200, '<html>'],
    [200, '{}'],
  ]) {
    fail = (response) => response.writeHead(status).end(body);
    expect(await knock()).toBe(503);
  }
  served['/tenant/keys'] = { keys };
  expect(await knock()).toBe(200);
});
