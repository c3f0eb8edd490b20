import { afterEach, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { content } from '../index.js';
import { FakeGateway, never, newClient } from '../testing/fake-gateway.test.helper.js';
import { createTestAgent } from '../testing/index.js';

afterEach(() => vi.useRealTimers());

function source() {
  const emits = [];
  const cleanUp = vi.fn();
  return { emits, cleanUp, subscriber: (emit) => emits.push(emit) && cleanUp };
}

test('steps come in any order', async () => {
  const gateway = new FakeGateway();
  const client = newClient();
  client.resource('unfinished').describe('Never registered');
  client
    .resource('cart')
    .read(() => 1)
    .describe('Cart')
    .subscribe(() => {})
    .mimeType('text/plain');
  await client.connect(gateway);
  expect(gateway.sent[0].params.resources).toEqual([
    {
      name: 'cart',
      description: 'Cart',
      subscribable: true,
      readable: true,
      mimeType: 'text/plain',
    },
  ]);
});

test('a reader gets template variables, and may return a Blob', async () => {
  const client = newClient();
  client
    .resource('order')
    .uri('shop://orders/{id}')
    .read(({ id }) => new Blob([id], { type: 'a/b' }));
  const blob = await (await createTestAgent(client)).read('order', { id: '7' });
  expect([await blob.text(), blob.type]).toEqual(['7', 'a/b']);
});

test('a reader that throws, is missing or never returns fails its read', async () => {
  vi.useFakeTimers();
  const client = newClient();
  client.resource('hangs').read(never);
  client.resource('throws').read(() => Promise.reject(new Error('Boom')));
  const agent = await createTestAgent(client);
  const codes = Promise.all(
    ['hangs', 'throws', 'missing'].map((name) => agent.read(name).catch(({ code }) => code)),
  );
  await vi.advanceTimersByTimeAsync(30_000);
  expect(await codes).toEqual([-32002, -32005, -32003]);
});

test('an emit after clean-up does nothing, and disconnect cleans up', async () => {
  const client = newClient();
  const { emits, cleanUp, subscriber } = source();
  client.resource('cart').subscribe(subscriber);
  const gateway = new FakeGateway();
  await client.connect(gateway);
  for (const subscriptionId of ['a', 'a', 'b']) {
    await gateway.request('resources/subscribe', { name: 'cart', subscriptionId });
  }
  await gateway.request('resources/unsubscribe', { subscriptionId: 'a' });
  for (const emit of emits) emit(1);
  expect(gateway.paramsOf('resources/updated')).toEqual([{ subscriptionId: 'b', value: 1 }]);
  await client.disconnect();
  expect(cleanUp).toHaveBeenCalledTimes(3);
});

test('a subscription moves to a replacement, and stops when the resource is removed', async () => {
  const client = newClient();
  const [first, second] = [source(), source()];
  client.resource('cart').subscribe(first.subscriber);
  const values = [];
  await (await createTestAgent(client)).subscribe('cart', (value) => values.push(value));
  client.resource('cart').subscribe(second.subscriber);
  await expect.poll(() => first.cleanUp).toHaveBeenCalledOnce();
  first.emits[0]('old');
  second.emits[0]('new');
  client.removeResource('cart');
  await expect.poll(() => second.cleanUp).toHaveBeenCalledOnce();
  expect(values).toEqual(['new']);
});

test('a prompt is text or messages, with validated input', async () => {
  const client = newClient();
  client
    .prompt('gift')
    .input(z.object({ who: z.string() }))
    .handler(({ who }) => `For ${who}`);
  client.prompt('chat').handler(() => [{ role: 'assistant', content: content.all('a', 'b') }]);
  const agent = await createTestAgent(client);
  expect(await agent.prompt('gift', { who: 'a cook' })).toEqual([
    { role: 'user', content: { type: 'text', text: 'For a cook' } },
  ]);
  expect(await agent.prompt('chat')).toMatchObject([
    { role: 'assistant', content: { text: 'a' } },
    { role: 'assistant', content: { text: 'b' } },
  ]);
  await expect(agent.prompt('gift')).rejects.toMatchObject({ code: -32004 });
  client.removePrompt('chat');
  await expect(agent.prompt('chat')).rejects.toMatchObject({ code: -32003 });
});
