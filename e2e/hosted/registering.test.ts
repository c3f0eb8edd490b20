import { once } from 'node:events';
import { get } from 'node:http';
import { json } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { REDIRECT } from './support/login.js';
import { sharedSite } from './support/site.js';

const site = sharedSite();

const CLAUDE = 'https://claude.ai/api/mcp/auth_callback';
const CHATGPT = 'https://chatgpt.com/connector_platform_oauth_redirect';
const CURSOR = [
  'cursor://anysphere.cursor-mcp/oauth/callback',
  'https://www.cursor.com/agents/mcp/oauth/callback',
  'http://localhost:8787/callback',
];
const VS_CODE = ['https://vscode.dev/redirect', 'http://127.0.0.1/', 'http://127.0.0.1:33418/'];

describe('finding the server', () => {
  test('a 401 leads to the metadata of the resource, and that to the server', async () => {
    const refusal = await site.knock(undefined);
    const metadataUrl = `${site.publicUrl}/.well-known/oauth-protected-resource/mcp`;
    expect(refusal.status).toBe(401);
    expect(refusal.headers.get('www-authenticate')).toBe(
      `Bearer resource_metadata="${metadataUrl}", scope="mcp"`,
    );
    const resource = await (await fetch(metadataUrl)).json();
    expect(resource.resource).toBe(`${site.publicUrl}/mcp`);
    const [issuer] = resource.authorization_servers;
    const server = await fetch(`${issuer}/.well-known/oauth-authorization-server`);
    expect(await server.json()).toMatchObject({
      issuer,
      code_challenge_methods_supported: ['S256'],
      token_endpoint_auth_methods_supported: ['none', 'client_secret_basic', 'client_secret_post'],
      client_id_metadata_document_supported: true,
      authorization_response_iss_parameter_supported: true,
    });
  });

  test.each(['oauth-authorization-server', 'oauth-protected-resource/mcp'])(
    'no request chooses the URLs in %s',
    async (name) => {
      const path = `/.well-known/${name}`;
      const read = async (options) =>
        json((await once(get(site.node().url, { path, ...options }), 'response'))[0]);
      const host = 'other.example';
      const headers = { host, 'x-forwarded-host': host, 'x-forwarded-proto': 'https' };
      const honest = await (await fetch(site.publicUrl + path)).json();
      expect(await read({ headers })).toEqual(honest);
      expect(await read({ path: `http://${host}${path}` })).toEqual(honest);
    },
  );
});

// No redirect is followed, so these hosts are only names here.
test.each([
  ['claude.ai', [CLAUDE], CLAUDE],
  ['chatgpt.com', [CHATGPT], CHATGPT],
  ['localhost', ['http://localhost/callback'], 'http://localhost:53124/callback'],
  ['127.0.0.1', ['http://127.0.0.1:1455/callback'], 'http://127.0.0.1:53124/callback'],
  ['[::1]', ['http://[::1]/callback'], 'http://[::1]:53124/callback'],
  ['cursor://anysphere.cursor-mcp', CURSOR, CURSOR[0]],
  ['www.cursor.com', CURSOR, CURSOR[1]],
  ['localhost', CURSOR, CURSOR[2]],
  ['vscode.dev', VS_CODE, VS_CODE[0]],
  ['127.0.0.1', VS_CODE, 'http://127.0.0.1:53124/'],
])('a client gets its tokens at %s, of %j', async (redirectHost, redirect_uris, redirect_uri) => {
  const app = await site.useTab(site.signedIn());
  const login = site.login();
  await login.register({ redirect_uris, application_type: 'web' });
  await login.authorize({ redirect_uri });
  const back = await login.askIn(app);
  expect(back.href.split('?')[0]).toBe(redirect_uri);
  const code = back.searchParams.get('code');
  const fields = { grant_type: 'authorization_code', code_verifier: login.verifier };
  expect((await login.token({ ...fields, code, redirect_uri })).status).toBe(200);
  await expect.poll(() => app.getState().hosted.agents).toMatchObject([{ redirectHost }]);
});

test.each([
  'http://agent.example/callback',
  'javascript:alert(1)',
  'data:text/html,hello',
  'file:///callback',
  `${REDIRECT}#part`,
  'nonsense',
])('%s cannot be registered as a redirect', async (uri) => {
  const response = await site.login().register({ redirect_uris: [REDIRECT, uri] });
  expect(await response.json()).toMatchObject({ error: 'invalid_redirect_uri' });
});

test.each([
  `${REDIRECT}/`,
  `${REDIRECT}?more`,
  'https://agent.example:8443/callback',
  'https://agent.example.other.example/callback',
  'http://localhost:53124/other',
])('the browser is not sent to %s, which only resembles a redirect', async (redirect_uri) => {
  const login = site.login();
  await login.register({ redirect_uris: [REDIRECT, 'http://localhost/callback'] });
  expect((await login.authorize({ redirect_uri })).status).toBe(400);
  expect(login.path).toBe('');
});

test.each([
  ['no scope and no resource', {}, {}],
  ['scopes of its own', { scope: 'read write' }, { scope: 'openid offline_access read' }],
  ['no refresh grant', { grant_types: ['authorization_code'] }, {}],
  ['a prompt', {}, { prompt: 'login consent', max_age: '0' }],
  ['empty links', { logo_uri: '', tos_uri: '', contacts: ['Support'] }, {}],
])('a client with %s can call and refresh', async (_, metadata, params) => {
  const login = site.login();
  expect((await login.register(metadata)).status).toBe(201);
  await login.authorize(params);
  const tokens = await login.approveIn(await site.useTab(site.signedIn()));
  expect(tokens).toMatchObject({ scope: 'mcp', token_type: 'Bearer' });
  const { access_token } = await (await login.refresh(tokens)).json();
  expect((await site.knock(access_token)).status).toBe(200);
});

test('a client can refresh with all the scopes that the metadata lists', async () => {
  const login = site.login();
  const metadata = await (await login.request('/.well-known/oauth-authorization-server')).json();
  const scope = metadata.scopes_supported.join(' ');
  await login.authorize({ scope });
  const { refresh_token } = await login.approveIn(await site.useTab(site.signedIn()));
  const response = await login.token({ grant_type: 'refresh_token', refresh_token, scope });
  expect(response.status).toBe(200);
});

test.each(['', '/', '/mcp', '/mcp/'])('the resource may end in "%s"', async (path) => {
  const login = site.login();
  await login.authorize({ resource: site.publicUrl + path });
  const { access_token } = await login.approveIn(await site.useTab(site.signedIn()));
  expect((await site.knock(access_token)).status).toBe(200);
});

test.each([
  ['no PKCE', { code_challenge: '', code_challenge_method: '' }, 'invalid_request'],
  ['plain PKCE', { code_challenge_method: 'plain' }, 'invalid_request'],
  ['another resource', { resource: 'https://other.example/mcp' }, 'invalid_target'],
  ['no prompt', { prompt: 'none' }, 'login_required'],
  ['a token in the redirect', { response_type: 'token' }, 'unsupported_response_type'],
  ['a huge state', { state: 'x'.repeat(9000) }, 'invalid_request'],
])('a request for %s goes back with an error, and the issuer', async (_, params, error) => {
  const login = site.login();
  await login.authorize(params);
  const [target, query] = login.path.split(/[?#]/);
  expect(target).toBe(REDIRECT);
  expect(Object.fromEntries(new URLSearchParams(query))).toMatchObject({
    error,
    iss: site.publicUrl,
  });
});

test('a huge registration is refused', async () => {
  const response = await site.login().register({ client_name: 'x'.repeat(9000) });
  expect((await response.json()).error_description).toMatch(/more than 8192 bytes/);
});

test("a client's name stays one line of text", async () => {
  const login = site.login();
  await login.register({ client_name: '<img src=x>\n\u202eevil' });
  await login.authorize();
  expect(await (await login.request(login.path)).text()).toContain('>&lt;img src=x&gt; evil<');
});

test('the log has nothing but JSON lines', () => {
  const lines = site.node().log.trim().split('\n');
  expect(lines.filter((line) => !line.startsWith('{'))).toEqual([]);
});
