// @vitest-environment happy-dom
import { expect, test, vi } from 'vitest';
import { bundle } from './bundle.js';
import { pairedClient } from './stage.js';

test('takes getters as fields, and sees a change deep in $state', async () => {
  const { flushSync, mount, Todos } = await bundle('drivers/svelte-todos.js', 'Svelte', 'client');
  const { client, agent, names } = await pairedClient();
  flushSync(() => mount(Todos, { target: document.body, props: { client } }));
  const listener = vi.fn();
  await agent.subscribe('todos', listener);
  await agent.invoke('finish');
  expect([listener.mock.calls, names()]).toEqual([[[[{ done: true }]]], []]);
});
