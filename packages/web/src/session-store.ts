import type { ResumeStore } from '@tesseron/core';

const FORMAT_VERSION = 1;

/** The clients of this page that use each key, so that two of them never share one pairing. */
const owners = new Map<string, object[]>();

function slotFor(key: string, owner: object): string {
  const list = owners.get(key) ?? [];
  owners.set(key, list);
  if (!list.includes(owner)) list.push(owner);
  const index = list.indexOf(owner);
  return `tesseron:resume:${key}${index ? ` ${index}` : ''}`;
}

/** Keeps credentials in `sessionStorage`, and in `fallback` for when storage is blocked or full. */
export function sessionStore(key: string, owner: object, fallback: ResumeStore): ResumeStore {
  const slot = slotFor(key, owner);
  return {
    load() {
      try {
        // Storage first: a page back from the back/forward cache remembers a spent token.
        const stored = JSON.parse(sessionStorage.getItem(slot) ?? '');
        if (stored.version === FORMAT_VERSION) return stored;
      } catch {}
      return fallback.load();
    },
    save(credentials) {
      fallback.save(credentials);
      try {
        // Removed first, so that a full storage cannot keep a stale token.
        sessionStorage.removeItem(slot);
        sessionStorage.setItem(slot, JSON.stringify({ version: FORMAT_VERSION, ...credentials }));
      } catch {}
    },
    clear() {
      fallback.clear();
      try {
        sessionStorage.removeItem(slot);
      } catch {}
    },
  };
}
