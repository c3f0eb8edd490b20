import { flushSync, mount as mountComponent, unmount } from 'svelte';
import { render } from 'svelte/server';
import App from './app.svelte';

export async function mount(scene, target) {
  const app = mountComponent(App, { target, props: { scene } });
  flushSync();
  return {
    set: async (changes) => flushSync(() => app.set(changes)),
    unmount: () => void unmount(app),
  };
}

export async function renderToString(scene) {
  return render(App, { props: { scene } }).body;
}
