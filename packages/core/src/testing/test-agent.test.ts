import { afterEach, expect, test, vi } from 'vitest';
import { newClient } from './fake-gateway.test.helper.js';
import { createTestAgent } from './index.js';

afterEach(() => vi.useRealTimers());

test('works when fake timers hold back queueMicrotask', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'queueMicrotask'] });
  const client = newClient();
  client.action('one').handler(() => 1);
  expect(await (await createTestAgent(client)).invoke('one')).toBe(1);
});

test('closing an agent that was replaced leaves the new one connected', async () => {
  const client = newClient();
  const [old, current] = [await createTestAgent(client), await createTestAgent(client)];
  await old.close();
  expect(client.getState().status).toBe('open');
  await current.close();
  expect(client.getState().status).toBe('closed');
});
