import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { runExample } from './support/example.js';
import { useAgent } from './support/fixtures.js';
import { freePort } from './support/ports.js';

test('the Node service waits for a gateway, prints its code, runs jobs, and is remembered', async () => {
  const port = await freePort();
  const stateDir = mkdtempSync(join(tmpdir(), 'tesseron-service-'));
  onTestFinished(() => rmSync(stateDir, { recursive: true }));
  const env = { TESSERON_PORT: `${port}`, TESSERON_STATE_DIR: stateDir };
  const { child, output } = runExample('node-service/service.js', env);
  await expect.poll(output).toContain('No gateway is running');

  const agent = await useAgent({ port, env });
  await expect.poll(output, { timeout: 45_000 }).toContain('claim code');
  await agent.claim(/claim code (\S+)/.exec(output())[1]);
  await expect.poll(output).toContain('Connected to test-client');

  await agent.call('jobs__add', { name: 'backup' });
  expect((await agent.call('jobs__add', { name: 'report' })).value).toEqual({ position: 2 });
  expect((await agent.read('jobs', 'queue')).value).toEqual(['backup', 'report']);
  expect((await agent.call('jobs__run')).value).toEqual({ ran: ['backup', 'report'] });
  expect((await agent.read('jobs', 'queue')).value).toEqual([]);

  await expect.poll(() => readdirSync(stateDir)).not.toEqual([]);
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);

  const restarted = runExample('node-service/service.js', env);
  await expect.poll(restarted.output).toContain('Connected to test-client');
  expect((await agent.call('jobs__add', { name: 'again' })).value).toEqual({ position: 1 });
});
