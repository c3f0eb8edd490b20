// @vitest-environment happy-dom
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { FRAMEWORKS } from './bundle.js';
import { resource } from './scene.js';
import { pairedClient, stageFor } from './stage.js';

describe.each(FRAMEWORKS)('useResource in %s', (framework) => {
  const mount = stageFor(framework);

  /** Mounts the parts. `updatesAfter` changes the state and gives what subscribers were told. */
  async function show(state, parts) {
    const { client, agent, takeSent } = await pairedClient();
    const app = await mount({ client, state, parts });
    const updatesAfter = async (changes) => {
      await takeSent();
      await app.set(changes);
      const updates = (await takeSent()).filter(({ method }) => method === 'resources/updated');
      return updates.map(({ params }) => params.value);
    };
    return { agent, app, takeSent, updatesAfter };
  }

  test('takes a reader alone, and withdraws it on unmount', async () => {
    const { agent, app } = await show({}, () => [resource('answer', () => 42)]);
    expect(await agent.read('answer')).toBe(42);
    await expect(agent.subscribe('answer', () => {})).rejects.toThrow('subscribe()');
    app.unmount();
    await expect(agent.read('answer')).rejects.toThrow('No resource named "answer"');
  });

  test('registers a template, and runs the latest reader', async () => {
    const { agent, app, takeSent } = await show({ status: 'new' }, ({ status }) => [
      resource('order', {
        description: 'One order',
        uri: 'shop://orders/{id}',
        mimeType: 'text/plain',
        output: z.string(),
        read: ({ id }) => `${id} is ${status}`,
      }),
    ]);
    expect((await takeSent())[0].params.resources).toMatchObject([
      {
        description: 'One order',
        uri: 'shop://orders/{id}',
        mimeType: 'text/plain',
        outputSchema: { type: 'string' },
        subscribable: false,
      },
    ]);
    await app.set({ status: 'sent' });
    expect(await agent.read('order', { id: '7' })).toBe('7 is sent');
    expect(await takeSent()).toEqual([]);
  });

  test('tells subscribers when a value changes, and not when an equal one replaces it', async () => {
    const { agent, updatesAfter } = await show({ sku: undefined }, ({ sku }) => [
      resource('cart', { value: sku && { skus: [sku] } }),
    ]);
    const unsubscribe = await agent.subscribe('cart', () => {});
    expect(await updatesAfter({ sku: 'mug' })).toEqual([{ skus: ['mug'] }]);
    expect(await updatesAfter({ unrelated: true })).toEqual([]);
    await unsubscribe();
    expect(await updatesAfter({ sku: 'pan' })).toEqual([]);
    expect(await agent.read('cart')).toEqual({ skus: ['pan'] });
  });

  test('keeps a subscription with its name as components come and go', async () => {
    const { agent, updatesAfter } = await show({ name: 'page', keys: ['a'] }, ({ name, keys }) =>
      keys.map((key) => resource(name, { value: `${name} ${key}` }, { key })),
    );
    await agent.subscribe('page', () => {});
    expect(await updatesAfter({ keys: ['a', 'b'] })).toContain('page b');
    expect(await updatesAfter({ keys: ['a'] })).toEqual(['page a']);
    expect(await updatesAfter({ name: 'other' })).not.toContain('other a');
  });

  test('keeps an inline subscriber running across renders, and cleans it up', async () => {
    const [started, cleanedUp] = [vi.fn(), vi.fn()];
    const { agent, app, updatesAfter } = await show({ enabled: true }, ({ enabled }) => [
      resource('clock', {
        enabled,
        subscribe(emit) {
          started(emit);
          return cleanedUp;
        },
      }),
    ]);
    const listener = vi.fn();
    await agent.subscribe('clock', listener);
    await app.set({ unrelated: true });
    started.mock.calls[0][0]('tick');
    await expect.poll(() => listener.mock.calls).toEqual([['tick']]);
    await updatesAfter({ enabled: false });
    expect([started.mock.calls.length, cleanedUp.mock.calls.length]).toEqual([1, 1]);
  });
});
