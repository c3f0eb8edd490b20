import { once } from 'node:events';
import { expect, test } from 'vitest';
import { runExample } from './support/example.js';
import { useAgent } from './support/fixtures.js';
import { freePort } from './support/ports.js';

test('the Node service waits for a gateway, prints its code, and runs jobs', async () => {
  const port = await freePort();
  const { child, output } = runExample('node-service/service.js', { TESSERON_PORT: `${port}` });
  await expect.poll(output).toContain('No gateway is running');

  const agent = await useAgent({ port });
  await expect.poll(output, { timeout: 45_000 }).toContain('claim code');
  await agent.claim(/claim code (\S+)/.exec(output())[1]);
  await expect.poll(output).toContain('Connected to test-client');

  await agent.call('jobs__add', { name: 'backup' });
  expect((await agent.call('jobs__add', { name: 'report' })).value).toEqual({ position: 2 });
  expect((await agent.read('jobs', 'queue')).value).toEqual(['backup', 'report']);
  expect((await agent.call('jobs__run')).value).toEqual({ ran: ['backup', 'report'] });
  expect((await agent.read('jobs', 'queue')).value).toEqual([]);

  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
});
