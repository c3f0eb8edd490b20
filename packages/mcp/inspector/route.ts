import type { Entry } from './client/catalog.js';

/** An entry's address in the page's fragment. It also serves as the entry's key. */
export function addressOf({ appId, kind, name }: Entry): string {
  return `#${new URLSearchParams({ app: appId, [kind]: name })}`;
}

export const OVERVIEW = '#overview';

export const currentAddress = (): string =>
  location.hash.startsWith('#app=') ? location.hash : OVERVIEW;
