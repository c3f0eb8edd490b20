import { afterAll, beforeAll, expect, test } from 'vitest';
import { runCli } from './support/gateway-process.js';
import { expectProblem, INITIALIZE, Served } from './support/http.js';

const MAX_BYTES = 65_536;
const PING = { id: 2, method: 'ping' };

let served: Served;
beforeAll(async () => {
  served = await Served.start([
    ...['--allow-origin', 'https://app.example', '--allow-host', 'Gateway.example'],
    ...['--max-message-bytes', `${MAX_BYTES}`],
  ]);
});
afterAll(() => served.gateway.stop());

const initializeWith = (headers) => served.send({ body: INITIALIZE, headers });

test('it serves on loopback', () => {
  expect(served.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/mcp$/);
});

test('a port that is taken is an error that names the flag', async () => {
  const { port } = new URL(served.url);
  const { code, stderr } = await runCli(['serve', '--port', '0'], { TESSERON_HTTP_PORT: port });
  expect(code).toBe(1);
  expect(stderr).toMatch(new RegExp(`${port}.*--http-port`));
});

test.each(['localhost', 'LOCALHOST:7476', 'shop.localhost:1', '[::1]:7476', 'gateway.example'])(
  'the Host %s is served',
  async (host) => expect((await initializeWith({ host })).status).toBe(200),
);

test.each(['other.example', 'localhost.other.example', 'other.example/.localhost', undefined])(
  'the Host %s is refused, on every path',
  async (host) => {
    expectProblem(await initializeWith({ host }), 403, '--allow-host');
    for (const path of ['/', '/healthz']) {
      expectProblem(await served.send({ path, headers: { host } }), 403, 'Host');
    }
  },
);

test.each(['http://localhost:5173', 'https://shop.localhost', 'https://app.example'])(
  'the Origin %s is served, and may read the reply',
  async (origin) => {
    const { status, headers } = await initializeWith({ origin });
    expect(status).toBe(200);
    expect(headers['access-control-allow-origin']).toBe(origin);
    expect(headers['access-control-expose-headers']).toContain('mcp-session-id');
  },
);

test.each([
  'https://other.example',
  'http://localhost.other.example',
  'http://app.example',
  'null',
])('the Origin %s is refused, even with the token', async (origin) => {
  for (const method of ['POST', 'OPTIONS']) {
    const response = await served.send({ method, headers: { origin } });
    expectProblem(response, 403, '--allow-origin');
    expect(response.headers['access-control-allow-origin']).toBeUndefined();
  }
});

test('a preflight needs no token', async () => {
  const wanted = 'authorization, mcp-protocol-version';
  const { status, headers } = await served.send({
    method: 'OPTIONS',
    headers: {
      authorization: undefined,
      origin: 'https://app.example',
      'access-control-request-headers': wanted,
    },
  });
  expect(status).toBe(204);
  expect(headers['access-control-allow-headers']).toBe(wanted);
  expect(headers['access-control-allow-methods']).toMatch(/POST.*DELETE/);
});

test('HEAD is answered with no body, and /healthz with no token', async () => {
  for (const path of ['/mcp', '/healthz']) {
    expect(await served.send({ method: 'HEAD', path })).toMatchObject({ status: 200, body: '' });
  }
  const health = await served.send({ path: '/healthz', headers: { authorization: undefined } });
  expect(JSON.parse(health.body)).toEqual({ status: 'ok', version: expect.any(String) });
});

test.each([undefined, 'chunked'])('a body is capped, with the encoding %s', async (encoding) => {
  const padded = (bytes) => JSON.stringify({ jsonrpc: '2.0', ...INITIALIZE }).padEnd(bytes);
  const headers = { 'transfer-encoding': encoding };
  for (const bytes of [MAX_BYTES + 1, 50 * MAX_BYTES]) {
    expectProblem(await served.send({ body: padded(bytes), headers }), 413, '--max-message-bytes');
  }
  expect((await served.send({ body: padded(MAX_BYTES), headers })).status).toBe(200);
});

test('a body may start with a byte-order mark', async () => {
  const body = `\uFEFF${JSON.stringify({ jsonrpc: '2.0', ...INITIALIZE })}`;
  expect((await served.send({ body })).status).toBe(200);
});

test.each([
  [404, { path: '/sse' }, '/mcp'],
  [405, { method: 'PUT' }, 'POST'],
  [405, { method: 'POST', path: '/healthz' }, 'GET'],
  [415, { body: PING, headers: { 'content-type': 'text/plain' } }, 'application/json'],
  [406, { body: INITIALIZE, headers: { accept: 'text/html' } }, 'text/event-stream'],
  [400, { body: PING }, 'initialize'],
  [400, { method: 'GET' }, 'initialize'],
  [404, { body: PING, headers: { 'mcp-session-id': 'gone' } }, 'Initialize again'],
  [400, { body: PING, headers: { 'content-length': 'many' } }, 'not valid HTTP'],
])('%i for %j is a problem document', async (status, request, detail) => {
  expectProblem(await served.send(request), status, detail);
});

test('headers that are too large are a problem document too', async () => {
  const headers = { cookie: 'x'.repeat(20_000) };
  expectProblem(await served.send({ path: '/healthz', headers }), 431, 'cookies');
});

test("a session's own refusals are problem documents", async () => {
  const session = await served.openSession();
  const headers = { ...session, 'mcp-protocol-version': '1999-01-01' };
  expectProblem(await served.send({ body: PING, headers }), 400, '2025-11-25');
  const stream = await served.open({ headers: session });
  expectProblem(await served.send({ headers: session }), 409, 'stream');
  stream.destroy();
});

test.each([
  ['{"jsonrpc":', -32700],
  ['42', -32600],
])('the body %s is a JSON-RPC error', async (body, code) => {
  const response = await served.send({ body, headers: await served.openSession() });
  expect(response.status).toBe(400);
  expect(JSON.parse(response.body)).toMatchObject({ id: null, error: { code } });
});
