import { provideTesseron, useAction, useConnection, useResource } from '@tesseron/vue';
import { computed, createApp, createSSRApp, h, nextTick, shallowRef } from 'vue';
import { renderToString as render } from 'vue/server-renderer';

const Part = {
  props: ['part'],
  setup(props) {
    const { kind, client, options } = props.part;
    const name = () => props.part.name;
    const live = computed(() => props.part.options);
    if (kind === 'action') useAction(name, live, client);
    if (kind === 'resource') useResource(name, options.call ? options : live, client);
    const connection = kind === 'connection' && useConnection(live, client);
    return () => (connection ? h('p', connection.value.status) : null);
  },
};

function define(scene) {
  const state = shallowRef(scene.state ?? {});
  const set = (changes) => {
    state.value = { ...state.value, ...changes };
  };
  const setup = () => {
    if (scene.client) provideTesseron(scene.client);
    return () => [
      h('output', JSON.stringify(state.value)),
      scene
        .parts(state.value, set)
        .map((part) => h(Part, { part, key: part.key ?? part.name ?? part.kind })),
    ];
  };
  return { setup, set };
}

export async function mount(scene, target) {
  const { setup, set } = define(scene);
  const app = createApp({ setup });
  app.mount(target);
  return {
    set(changes) {
      set(changes);
      return nextTick();
    },
    unmount: () => app.unmount(),
  };
}

export function renderToString(scene) {
  return render(createSSRApp({ setup: define(scene).setup }));
}
