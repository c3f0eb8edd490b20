import { expect, test, vi } from 'vitest';
import { newClient } from '../testing/fake-gateway.test.helper.js';
import { createTestAgent } from '../testing/test-agent.js';
import { Emitter } from './emitter.js';

test('a guard that is used twice stays after one removal, however often that is repeated', async () => {
  const client = newClient();
  client.action('act').handler(() => 'ran');
  const guard = () => 'refused';
  const [removeFirst, removeSecond] = [client.use(guard), client.use(guard)];
  const agent = await createTestAgent(client);
  removeFirst();
  removeFirst();
  expect(await agent.invoke('act')).toBe('refused');
  removeSecond();
  expect(await agent.invoke('act')).toBe('ran');
});

test('a remover takes out its own entry, and leaves the order of the rest', () => {
  const emitter = new Emitter();
  const [twice, between] = [vi.fn(), vi.fn()];
  const [, , removeLast] = [twice, between, twice].map((listener) => emitter.add(listener));
  removeLast();
  expect(emitter.entries).toEqual([twice, between]);
});
