import type { RememberStore } from '@tesseron/core';
import { frameName } from './frame-name.js';
import { tryStorage } from './session-store.js';

const PREFIX = 'tesseron:remember:';

/** Every tab of the origin shares it. `key` is the app's id and the gateway's URL. */
export function localStore(key: string): RememberStore {
  const name = `${PREFIX}${key}`;
  return {
    load: () => JSON.parse(tryStorage(() => localStorage.getItem(name)) ?? 'null'),
    save(record) {
      try {
        localStorage.setItem(name, JSON.stringify(record));
      } catch (cause) {
        throw new Error('The browser has blocked this site’s storage, or it is full.', { cause });
      }
    },
    subscribe(listener) {
      // A null key means that all of the storage was cleared.
      const onStorage = ({ key }: StorageEvent): unknown => (key ?? name) === name && listener();
      globalThis.addEventListener?.('storage', onStorage);
      return () => globalThis.removeEventListener?.('storage', onStorage);
    },
  };
}

export const localKeys = (): string[] =>
  (tryStorage(() => Object.keys(localStorage)) ?? [])
    .filter((name) => name.startsWith(PREFIX))
    .map((name) => name.slice(PREFIX.length));

let instance: string | undefined;

/** The id lasts through reloads, so that the agent's name for this tab does. */
export function placeOfTab(): { instance: string; address: string | undefined } {
  const name = `tesseron:tab${frameName()}`;
  instance ??= tryStorage(() => sessionStorage.getItem(name)) ?? crypto.randomUUID();
  tryStorage(() => sessionStorage.setItem(name, `${instance}`));
  const { location } = globalThis;
  return { instance, address: location && `${location.origin}${location.pathname}` };
}
