import type { ResumeCredentials, ResumeStore, TesseronClient } from '@tesseron/core';
import { sharedAcrossCopies } from '@tesseron/core/internal';
import { frameName, isOnlyFrame } from './frame-name.js';

const FORMAT_VERSION = 1;
/** The app's id, the gateway's URL if there is one, a number for the client, and the frame. */
const SLOT = /^tesseron:resume:(\w+) (?:(\D\S*) )?\d+(.*)/;

/** The first release wrote no `frame`, and kept a frame's record in the top page's slot. */
type Stored = ResumeCredentials & { frame?: string };
type Owner = Pick<TesseronClient, 'getState'>;

/** The clients of this page by the slot that each uses, so that two never share one pairing. */
const owners = (): Map<string, Owner> => sharedAcrossCopies('slots', () => new Map());

/** A client keeps its slot. A newcomer inherits that of a client that has stopped, or adds one. */
function slotFor(key: string, owner: Owner): string {
  const slotAt = (index: number): string => `tesseron:resume:${key} ${index}${frameName()}`;
  let vacant: string | undefined;
  for (let index = 0; ; index++) {
    const slot = slotAt(index);
    const other = owners().get(slot);
    if (other === owner) return slot;
    if (!other || /closed|error/.test(other.getState().status)) vacant ??= slot;
    if (other) continue;
    owners().set(vacant ?? slot, owner);
    return vacant ?? slot;
  }
}

/** Storage may be blocked or full. A pairing then lasts until a reload. */
export function tryStorage<Value>(use: () => Value): Value | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

function read(slot: string): Stored | undefined {
  const stored = tryStorage(() => JSON.parse(sessionStorage.getItem(slot) ?? ''));
  return stored?.version === FORMAT_VERSION ? stored : undefined;
}

function write(slot: string, credentials: ResumeCredentials): boolean {
  const record = JSON.stringify({ version: FORMAT_VERSION, frame: frameName(), ...credentials });
  return !!tryStorage(() => {
    sessionStorage.setItem(slot, record);
    return true;
  });
}

const remove = (slot: string): void => tryStorage(() => sessionStorage.removeItem(slot));

/** Moves a record of the first release into this frame's slot, if no other frame can have made it. */
function migrate(slot: string): void {
  const frame = frameName();
  if (!frame || !isOnlyFrame(window)) return;
  const oldSlot = slot.slice(0, -frame.length);
  const stored = read(oldSlot);
  const topHasClient = tryStorage(() => Symbol.for('tesseron.web') in (top as Window));
  if (stored && stored.frame === undefined && !topHasClient && write(slot, stored)) remove(oldSlot);
}

/** Keeps credentials in `sessionStorage`, or in `fallback` when storage is blocked or full. */
export function sessionStore(key: string, owner: Owner, fallback: ResumeStore): ResumeStore {
  // Looked up at each use, because another client may have inherited it.
  const slot = (): string => slotFor(key, owner);
  return {
    load() {
      migrate(slot());
      return read(slot()) ?? fallback.load();
    },
    save(credentials) {
      // First, so that a full storage cannot keep a stale token.
      this.clear();
      // Never both: a page back from the back/forward cache would remember what another has ended.
      if (!write(slot(), credentials)) fallback.save(credentials);
    },
    clear() {
      fallback.clear();
      remove(slot());
    },
  };
}

export interface UnusedRecord {
  appId: string;
  url: string | undefined;
  store: ResumeStore;
}

/** The records of this page, and of frames within it, that no client of this page is connected by. */
export function unusedRecords(): UnusedRecord[] {
  const here = `${frameName()}/`;
  return (tryStorage(() => Object.keys(sessionStorage)) ?? []).flatMap((slot) => {
    const [, appId, url, frame] = SLOT.exec(slot) ?? [];
    const isInUse = /connecting|open/.test(`${owners().get(slot)?.getState().status}`);
    if (!appId || isInUse || !`${frame}/`.startsWith(here)) return [];
    const store: ResumeStore = {
      load: () => read(slot),
      save: (credentials) => write(slot, credentials),
      clear: () => remove(slot),
    };
    return [{ appId, url, store }];
  });
}
