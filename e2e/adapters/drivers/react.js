import { TesseronProvider, useAction, useConnection, useResource } from '@tesseron/react';
import { createElement as h, StrictMode, useState } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { renderToStaticMarkup } from 'react-dom/server';

const components = {
  action: ({ name, options, client }) => useAction(name, options, client),
  resource: ({ name, options, client }) => useResource(name, options, client),
  connection: ({ options, client }) => h('p', null, useConnection(options, client).status),
};

function App({ scene, handle }) {
  const [state, setState] = useState(scene.state ?? {});
  // From this render's state, as most handlers do: a stale handler would lose an update.
  const set = (changes) => setState({ ...state, ...changes });
  handle.set = set;
  const parts = scene
    .parts(state, set)
    .map((part) => h(components[part.kind], { ...part, key: part.key ?? part.name ?? part.kind }));
  return h(
    'div',
    null,
    h('output', null, JSON.stringify(state)),
    scene.client ? h(TesseronProvider, { client: scene.client }, parts) : parts,
  );
}

export async function mount(scene, target) {
  const root = createRoot(target);
  const handle = {};
  flushSync(() => root.render(h(StrictMode, null, h(App, { scene, handle }))));
  return {
    set: async (changes) => flushSync(() => handle.set(changes)),
    unmount: () => root.unmount(),
  };
}

export async function renderToString(scene) {
  return renderToStaticMarkup(h(App, { scene, handle: {} }));
}
