// @vitest-environment happy-dom
import { provideTesseron, useAction, useResource } from '@tesseron/vue';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createApp, effectScope, h, KeepAlive, nextTick, ref } from 'vue';
import { pairedClient } from './stage.js';

function mount(setup) {
  const app = createApp({ setup });
  app.mount(document.createElement('div'));
  onTestFinished(() => app.unmount());
}

test('takes refs and getters as fields, and sees a change deep in a value', async () => {
  const { client, agent, names } = await pairedClient();
  const todos = ref([{ done: false }]);
  mount(() => {
    provideTesseron(client);
    useResource('todos', { value: todos });
    useAction('finish', {
      enabled: () => !todos.value[0].done,
      handler() {
        todos.value[0].done = true;
      },
    });
    return () => null;
  });
  const listener = vi.fn();
  await agent.subscribe('todos', listener);
  await agent.invoke('finish');
  expect([listener.mock.calls, names()]).toEqual([[[[{ done: true }]]], []]);
});

test('withdraws the actions of a view that KeepAlive has put away', async () => {
  const { client, names } = await pairedClient();
  const view = (name) => ({
    setup() {
      useAction(name, { handler() {} }, client);
      return () => null;
    },
  });
  const views = { list: view('list'), detail: view('detail') };
  const shown = ref('list');
  mount(() => () => h(KeepAlive, () => h(views[shown.value])));
  for (const name of ['detail', 'list', 'detail']) {
    shown.value = name;
    await nextTick();
    expect(names()).toEqual([name]);
  }
});

test('works outside a component, for as long as its scope', async () => {
  const { client, names } = await pairedClient();
  const scope = effectScope();
  scope.run(() => useAction('fromStore', { handler() {} }, client));
  expect(names()).toEqual(['fromStore']);
  scope.stop();
  expect(names()).toEqual([]);
});
