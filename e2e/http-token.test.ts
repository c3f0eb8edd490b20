import {
  chmodSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { runCli } from './support/gateway-process.js';
import { expectProblem, INITIALIZE, Served } from './support/http.js';

const STORED = `tsr1_${'A'.repeat(43)}`;
const SERVE = ['serve', '--port', '0', '--http-port', '0'];

/** A state folder that does not exist yet, or one whose token file has this content. */
function useStateDir(content?: string | Buffer) {
  const parent = mkdtempSync(join(tmpdir(), 'tesseron-token-'));
  onTestFinished(() => rmSync(parent, { recursive: true }));
  const folder = content === undefined ? join(parent, 'new state') : parent;
  const file = join(folder, 'token');
  if (content !== undefined) writeFileSync(file, content, { mode: 0o600 });
  return { file, env: { TESSERON_STATE_DIR: folder } };
}

const initializeWith = (served, authorization) =>
  served.send({ body: INITIALIZE, headers: { authorization } });

test('the token is made on first use, for the user alone, and gateways agree on it', async () => {
  const { file, env } = useStateDir();
  const gateways = await Promise.all([Served.use([], env), Served.use([], env)]);
  const token = readFileSync(file, 'utf8').trim();
  expect(token.length).toBeGreaterThanOrEqual(32);
  if (process.platform !== 'win32') {
    expect(statSync(file).mode & 0o777).toBe(0o600);
    expect(statSync(env.TESSERON_STATE_DIR).mode & 0o777).toBe(0o700);
  }
  for (const served of gateways) {
    expect(served.banner).toContain(file);
    expect((await initializeWith(served, `Bearer ${token}`)).status).toBe(200);
    expect(served.gateway.stderr).not.toContain(token);
  }
});

test('a token file that a Windows editor saved again still works', async () => {
  const { env } = useStateDir(Buffer.from(`\uFEFF${STORED}\r\n`, 'utf16le'));
  expect((await initializeWith(await Served.use([], env), `Bearer ${STORED}`)).status).toBe(200);
});

test.each([
  ['is empty', '', 0o600],
  ['is of an unknown format', 'hunter2\n', 0o600],
  ...(process.platform === 'win32' ? [] : [['others can read', STORED, 0o644]]),
])('a token file that %s is refused, and left as it is', async (_fault, content, mode) => {
  const { file, env } = useStateDir(content);
  chmodSync(file, mode);
  const { code, stderr } = await runCli(SERVE, env);
  expect(code).toBe(2);
  expect(stderr).toContain(file);
  expect(stderr).toContain('Delete it');
  expect(readFileSync(file, 'utf8')).toBe(content);
});

test('TESSERON_TOKEN takes the place of the file, and nothing else gets in', async () => {
  const { file, env } = useStateDir();
  const served = await Served.use([], { ...env, TESSERON_TOKEN: 'my/own+token=' });
  expect(existsSync(file)).toBe(false);
  expect((await initializeWith(served, 'bearer my/own+token=')).status).toBe(200);

  const wrong = [undefined, 'Bearer', 'Bearer my/own', 'Basic my/own+token=', 'my/own+token='];
  for (const authorization of wrong) {
    const response = await initializeWith(served, authorization);
    expectProblem(response, 401, 'Authorization: Bearer');
    expect(response.headers['www-authenticate']).toMatch(/^Bearer /);
  }
  const headers = { ...(await served.openSession()), authorization: undefined };
  for (const method of ['GET', 'POST', 'DELETE', 'HEAD']) {
    expect((await served.send({ method, headers })).status).toBe(401);
  }
});

test('--no-auth asks for no token, and makes none', async () => {
  const { file, env } = useStateDir();
  const served = await Served.use(['--no-auth'], env);
  expect((await initializeWith(served, undefined)).status).toBe(200);
  expect(served.banner).toContain('no token');
  expect(existsSync(file)).toBe(false);
});

test('--no-auth is refused beyond loopback', async () => {
  const { code, stdout, stderr } = await runCli([...SERVE, '--no-auth', '--host', '0.0.0.0']);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr).toContain('--no-auth is allowed on loopback only');
});
