import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createHostedGateway } from '@tesseron/hosted';
import { describe, expect, onTestFinished, test } from 'vitest';
import { useFolder } from '../pairing/support/scratch.js';
import { GatewayProcess } from '../support/gateway-process.js';
import { freePort } from '../support/ports.js';
import { HOSTED_CLI } from './support/hosted-node.js';
import { browserStore, useSite } from './support/site.js';

const [OLD_KEY, NEW_KEY] = ['a', 'b'].map((letter) => letter.repeat(32));

async function refusal(args, env = {}) {
  const { child, exited } = new GatewayProcess(args, env, HOSTED_CLI);
  const [stderr] = await Promise.all([child.stderr.toArray(), child.stdout.toArray()]);
  return { code: await exited, stderr: stderr.join('') };
}

test('a killed node comes back with its grants, and needs no code', async () => {
  const site = await useSite();
  const app = await site.useTab({ remember: browserStore() });
  const login = site.login();
  const tokens = await login.approveIn(app);
  const agent = await site.useAgent(tokens);
  await agent.call('shop__who');
  await site.node().kill();
  const records = join(site.node().stateDir, 'hosted', 'records');
  const damaged = join(records, 'damaged.json');
  writeFileSync(damaged, '{"version":1,"key"', { mode: 0o600 });
  await site.node().run();

  expect((await agent.call('shop__who')).value).toBe('shop');
  expect((await login.refresh(tokens)).status).toBe(200);
  expect(site.node().log).toMatch(/Ignored .*damaged.json. It is damaged/);
  expect(readFileSync(damaged, 'utf8')).toBe('{"version":1,"key"');
  for (const name of readdirSync(records).filter((each) => each.endsWith('.json'))) {
    expect(statSync(join(records, name)).mode & 0o077).toBe(0);
  }
});

test('an idle grant is dropped, and its next call still works', async () => {
  const metricsPort = await freePort();
  const site = await useSite({
    args: ['--grant-idle-ms', '100', '--metrics-port', `${metricsPort}`],
  });
  const app = await site.useTab(site.signedIn());
  const agent = await site.useAgent(await site.login().approveIn(app), 0, { era: 'modern' });
  const metrics = async () => (await fetch(`http://127.0.0.1:${metricsPort}/metrics`)).text();
  await agent.call('shop__who');
  await expect.poll(metrics).toMatch(/^tesseron_live_grants 0$/m);
  await expect.poll(() => app.getState().agent).toBeUndefined();

  expect((await agent.call('shop__who')).value).toBe('shop');
  expect(await metrics()).toMatch(/^tesseron_call_seconds_count{outcome="ok"} 2$/m);
  expect(await metrics()).toMatch(/^tesseron_tabs 1$/m);
  expect((await fetch(`${site.node().url}/metrics`)).status).toBe(404);
});

test('keys rotate with no new code, and a node that has none of them does not start', async () => {
  const site = await useSite({ args: ['--keys', OLD_KEY] });
  const node = site.node();
  const remember = browserStore();
  const app = await site.useTab({ remember });
  await site.login().approveIn(app);
  await app.disconnect({ keep: true });
  await node.kill();
  await expect(node.run(['--keys', NEW_KEY])).rejects.toThrow(/No key opens what is stored/);

  for (const keys of [`${NEW_KEY},${OLD_KEY}`, NEW_KEY]) {
    await node.run(['--keys', keys]);
    const tab = await site.useTab({ remember });
    expect(tab.getState().hosted.agents).toHaveLength(1);
    await tab.disconnect({ keep: true });
    await node.kill();
  }
});

test('its log is JSON lines, and the audit log names the user and the grant', async () => {
  const auditLog = join(useFolder(), 'audit.jsonl');
  const site = await useSite({ args: ['--audit-log', auditLog, '--log-level', 'debug'] });
  const app = await site.useTab(site.signedIn('ann'));
  const login = site.login();
  await login.register({ client_name: 'Line\nbreak' });
  const agent = await site.useAgent(await login.approveIn(app));
  await agent.call('shop__who');
  const [{ id: grant }] = app.getState().hosted.agents;
  await app.revokeAgent(grant);

  const lines = (text) =>
    text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  const whose = { version: 1, user: 'subject:ann', grant };
  expect(lines(readFileSync(auditLog, 'utf8'))).toMatchObject([
    { ...whose, event: 'approve', agent: 'Line break' },
    { ...whose, event: 'call', agent: 'test-client', app: 'shop', action: 'who', outcome: 'ok' },
    { ...whose, event: 'revoke' },
  ]);
  for (const line of lines(site.node().log))
    expect(Object.keys(line)).toEqual(['time', 'level', 'message']);
});

describe('a bad setting is one line, which names it', () => {
  test.each([
    [
      { publicUrl: 'http://agents.example.com' },
      /publicUrl takes an https URL, or http on localhost/,
    ],
    [{ publicUrl: 'https://example.com/mcp' }, /an exact origin with no path/],
    [{ redisUrl: 'http://user:secret@host' }, /redisUrl takes a URL such as redis:.*for TLS\.$/],
    [{ keys: ['secret'] }, /32 random characters or more.*hex 32\.$/],
    [{ tlsCert: 'cert.pem' }, /--tls-cert and --tls-key together/],
    [{ tlsCert: 'none.pem', tlsKey: 'none.pem' }, /Cannot use --tls-cert.*ENOENT/],
    [{ userIssuer: 'me' }, /--user-jwks and --user-issuer together/],
    [{ oauthIssuer: 'https://id.example.com' }, /--oauth-issuer needs --user-jwks/],
    [{ autoClaim: ['shop'] }, /Unknown option "autoClaim"/],
  ])('%o', (options, message) => expect(createHostedGateway(options)).rejects.toThrow(message));

  test('from the command', async () => {
    const stateDir = useFolder();
    const gateway = await createHostedGateway({ port: 0, stateDir, logLevel: 'silent' });
    onTestFinished(() => gateway.close());
    const elsewhere = ['--state-dir', useFolder()];
    const cases = [
      [['--port', 'many'], /--port takes a whole number/],
      [['--state-dir', stateDir], /is using .* Several nodes need --redis-url/],
      [[...elsewhere, '--port', `${gateway.port}`], /Cannot listen on .*EADDRINUSE/],
      [
        ['--redis-url', `redis://:hunter2@127.0.0.1:${await freePort()}`],
        /Cannot use Redis at 127.*ECONNREFUSED/,
      ],
    ];
    for (const [args, message] of cases) {
      const { code, stderr } = await refusal(args);
      expect(stderr).toMatch(/^tesseron-hosted: .*\n$/);
      expect(stderr).toMatch(message);
      expect(stderr).not.toContain('hunter2');
      expect(code).toBe(2);
    }
  });
});

test('createHostedGateway serves in this process, and close() frees its port and folder', async () => {
  const options = { port: await freePort(), stateDir: useFolder(), logLevel: 'silent' };
  for (let round = 0; round < 2; round++) {
    const gateway = await createHostedGateway(options);
    expect(gateway).toMatchObject({
      connectorUrl: `http://localhost:${options.port}/mcp`,
      appsUrl: `ws://localhost:${options.port}/apps`,
    });
    expect((await fetch(gateway.connectorUrl)).status).toBe(401);
    await gateway.close();
  }
});

test('the local gateway loads none of it', () => {
  const bundle = readFileSync(new URL('../../packages/mcp/dist/cli.cjs', import.meta.url), 'utf8');
  expect(bundle).not.toMatch(/ioredis|oidc-provider|hosted\/open/);
});
