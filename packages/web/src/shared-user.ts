import { tryStorage } from './session-store.js';

const KEY = 'tesseron:user';
const FORMAT_VERSION = 1;
/** For this page, which gets no `storage` event of its own change. */
export const USER_EVENT = KEY;

/** Tabs share their cookies, so a change of user in one is a change in all. */
export function announceUser(id: string | null): void {
  tryStorage(() => {
    if (id === null) localStorage.removeItem(KEY);
    else localStorage.setItem(KEY, JSON.stringify({ version: FORMAT_VERSION, id }));
  });
  globalThis.dispatchEvent?.(new Event(USER_EVENT));
}

/** Who another page last said is signed in. It is `undefined` where storage cannot tell. */
export function announcedUser(): string | null | undefined {
  return tryStorage(() => JSON.parse(localStorage.getItem(KEY) ?? '{"id":null}').id);
}
