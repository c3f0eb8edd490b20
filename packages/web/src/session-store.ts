import type { ResumeStore, TesseronClient } from '@tesseron/core';

const FORMAT_VERSION = 1;

type Owner = Pick<TesseronClient, 'getState'>;

/** The clients of this page that use each key, so that two of them never share one pairing. */
const owners = new Map<string, Owner[]>();

/** A client keeps its slot. A newcomer inherits that of a client that has stopped, or adds one. */
function slotFor(key: string, owner: Owner): string {
  const list = owners.get(key) ?? [];
  owners.set(key, list);
  let index = list.indexOf(owner);
  if (index < 0) index = list.findIndex((other) => /closed|error/.test(other.getState().status));
  if (index < 0) index = list.length;
  list[index] = owner;
  return `tesseron:resume:${key} ${index}`;
}

/** Keeps credentials in `sessionStorage`, and in `fallback` for when storage is blocked or full. */
export function sessionStore(key: string, owner: Owner, fallback: ResumeStore): ResumeStore {
  // Looked up at each use, because another client may have inherited it.
  const slot = (): string => slotFor(key, owner);
  return {
    load() {
      try {
        // Storage first: a page back from the back/forward cache remembers a spent token.
        const stored = JSON.parse(sessionStorage.getItem(slot()) ?? '');
        if (stored.version === FORMAT_VERSION) return stored;
      } catch {
        // Storage is blocked, or holds nothing of ours.
      }
      return fallback.load();
    },
    save(credentials) {
      // First, so that a full storage cannot keep a stale token.
      this.clear();
      fallback.save(credentials);
      try {
        sessionStorage.setItem(slot(), JSON.stringify({ version: FORMAT_VERSION, ...credentials }));
      } catch {
        // Storage is blocked or full. The pairing then lasts until a reload.
      }
    },
    clear() {
      fallback.clear();
      try {
        sessionStorage.removeItem(slot());
      } catch {
        // Blocked storage holds nothing to clear.
      }
    },
  };
}
