// @vitest-environment happy-dom
import { createTestAgent } from '@tesseron/core/testing';
import { TesseronErrorCode, tesseron } from '@tesseron/web';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { FRAMEWORKS } from './bundle.js';
import { action, resource } from './scene.js';
import { pairedClient, stageFor } from './stage.js';

afterEach(() => void vi.useRealTimers());

describe.each(FRAMEWORKS)('useAction in %s', (framework) => {
  const mount = stageFor(framework);

  async function show(state, parts) {
    const paired = await pairedClient();
    return { ...paired, app: await mount({ client: paired.client, state, parts }) };
  }

  test('registers every option while mounted', async () => {
    const { agent, app } = await show({}, () => [
      action('double', {
        description: 'Doubles',
        input: z.object({ n: z.number() }),
        output: z.number().max(10),
        strictOutput: true,
        annotations: { readOnly: true },
        timeoutMs: 30_000,
        handler: ({ n }) => n * 2,
      }),
    ]);
    expect(agent.actions).toMatchObject([
      {
        name: 'double',
        description: 'Doubles',
        inputSchema: { required: ['n'] },
        outputSchema: { type: 'number' },
        annotations: { readOnly: true },
        timeoutMs: 30_000,
      },
    ]);
    expect(await agent.invoke('double', { n: 2 })).toBe(4);
    await expect(agent.invoke('double', { n: 6 })).rejects.toThrow('Invalid output');
    app.unmount();
    expect(agent.actions).toEqual([]);
  });

  test('runs the latest handler and schema, and sends nothing for them', async () => {
    const { agent, app, takeSent } = await show({ limit: 1 }, ({ limit }) => [
      action('take', {
        input: z.object({ n: z.number().refine((n) => n <= limit) }),
        annotations: { readOnly: true },
        handler: () => limit,
      }),
    ]);
    await expect(agent.invoke('take', { n: 5 })).rejects.toMatchObject({
      code: TesseronErrorCode.InputValidation,
    });
    await takeSent();
    await app.set({ limit: 9 });
    expect(await agent.invoke('take', { n: 5 })).toBe(9);
    expect(await takeSent()).toEqual([]);
  });

  test('sends one message when the manifest changes, and forgets a dropped option', async () => {
    const { agent, app, takeSent } = await show({ strict: true }, ({ strict }) => [
      action('echo', { ...(strict && { input: z.string() }), handler: (input) => input }),
    ]);
    await takeSent();
    await app.set({ strict: false });
    expect(await takeSent()).toMatchObject([{ method: 'actions/list_changed' }]);
    expect(await agent.invoke('echo', 7)).toBe(7);
  });

  test('follows enabled and the name', async () => {
    const { app, names } = await show({ name: 'a', enabled: false }, ({ name, enabled }) => [
      action(name, { enabled, handler() {} }, { key: 'only' }),
    ]);
    expect(names()).toEqual([]);
    await app.set({ enabled: true });
    expect(names()).toEqual(['a']);
    await app.set({ name: 'b' });
    expect(names()).toEqual(['b']);
    await app.set({ enabled: false });
    expect(names()).toEqual([]);
  });

  test('gives a name to the newest component that is mounted', async () => {
    const { agent, app, names } = await show({ keys: ['old'], label: '' }, ({ keys, label }) =>
      keys.map((key) =>
        action('who', { description: key === 'old' ? label : '', handler: () => key }, { key }),
      ),
    );
    const who = async (changes) => {
      await app.set(changes);
      return agent.invoke('who');
    };
    expect(await who({ keys: ['old', 'new'] })).toBe('new');
    expect(await who({ label: 'changed' })).toBe('new');
    expect(await who({ keys: ['old'] })).toBe('old');
    expect(agent.actions[0].description).toBe('changed');
    expect(await who({ keys: ['old', 'newer'] })).toBe('newer');
    expect(await who({ keys: ['newer'] })).toBe('newer');
    await app.set({ keys: [] });
    expect(names()).toEqual([]);
  });

  test('leaves an action that a builder registered over its own', async () => {
    const { agent, app, client } = await show({}, () => [action('who', { handler: () => 'hook' })]);
    client.action('who').handler(() => 'builder');
    app.unmount();
    expect(await agent.invoke('who')).toBe('builder');
  });

  test('prefers the client given, then the one provided, then the ready one', async () => {
    const given = await pairedClient();
    const ready = await createTestAgent(tesseron);
    onTestFinished(() => ready.close());
    const provided = await show({}, () => [
      action('given', { handler() {} }, { client: given.client }),
      action('provided', { handler() {} }),
    ]);
    await mount({ parts: () => [action('ready', { handler() {} })] });
    expect([given.names(), provided.names()]).toEqual([['given'], ['provided']]);
    expect(ready.actions).toMatchObject([{ name: 'ready' }]);
  });

  describe('answers after the render, with no frames or timers, as in a hidden tab', () => {
    async function showHidden(handler) {
      const shown = await show({ count: 0, page: 'first' }, (state, set) => [
        action(state.page, { handler: () => handler(state, set) }),
        resource('count', { value: state.count }),
      ]);
      vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'requestAnimationFrame'] });
      return shown;
    }

    test('so the next read is current', async () => {
      const { agent, app } = await showHidden(async ({ count }, set) => {
        await new Promise(setImmediate);
        set({ count: count + 1 });
      });
      for (const count of [1, 2, 3]) {
        await agent.invoke('first');
        expect(app.shown().count).toBe(count);
        expect(await agent.read('count')).toBe(count);
      }
    });

    test('so parallel calls lose no update', async () => {
      const { agent, app } = await showHidden(({ count }, set) => set({ count: count + 1 }));
      await Promise.all([1, 2, 3, 4, 5].map(() => agent.invoke('first')));
      expect(app.shown().count).toBe(5);
    });

    test('when the handler changes nothing', async () => {
      const { agent } = await showHidden(() => 'same');
      expect(await agent.invoke('first')).toBe('same');
    });

    test('when the handler throws', async () => {
      const { agent, app } = await showHidden((_, set) => {
        set({ count: 1 });
        throw Error('Half done.');
      });
      await expect(agent.invoke('first')).rejects.toThrow('Half done.');
      expect(app.shown().count).toBe(1);
    });

    test('when the handler unmounts its own component', async () => {
      const { agent, names } = await showHidden((_, set) => set({ page: 'second' }));
      await agent.invoke('first');
      expect(names()).toEqual(['second']);
    });

    test('when the handler goes on after its component has gone', async () => {
      const { agent, app, names } = await showHidden(async (_, set) => {
        set({ page: 'second' });
        while (names()[0] !== 'second') await new Promise(setImmediate);
        set({ page: 'third', count: 3 });
      });
      await agent.invoke('first');
      expect([names(), app.shown().count]).toEqual([['third'], 3]);
    });
  });

  test('never starts a call that was cancelled while it waited its turn', async () => {
    const cancel = new AbortController();
    const second = vi.fn();
    const { agent } = await show({}, () => [
      action('first', { handler: () => cancel.abort() }),
      action('second', { handler: second }),
    ]);
    await Promise.allSettled([
      agent.invoke('first'),
      agent.invoke('second', {}, { signal: cancel.signal }),
    ]);
    await agent.invoke('first');
    expect(second).not.toHaveBeenCalled();
  });

  test('sends one manifest for 1 000 actions, and none when they render unchanged', async () => {
    const { app, takeSent } = await show({ round: 0 }, ({ round }) =>
      Array.from({ length: 1000 }, (_, index) =>
        action(`action${index}`, { input: z.object({ n: z.number() }), handler: () => round }),
      ),
    );
    const sent = await takeSent();
    expect(sent.map(({ method, params }) => [method, params.actions.length])).toEqual([
      ['actions/list_changed', 1000],
    ]);
    await app.set({ round: 1 });
    expect(await takeSent()).toEqual([]);
  });
});
