import { ProtocolError, ProtocolErrorCode } from '@modelcontextprotocol/server';
import { setBounded } from '../helpers/bounded-map.js';
import { randomId } from '../helpers/secrets.js';
import { wellFormed } from '../helpers/well-formed.js';
import type { Settings } from '../settings/table.js';
import { bytesOf, payloadBudget } from './message-size.js';

const KEPT_CURSORS = 100;

export interface ListEntry<Item> {
  /** Its name or URI. */
  key: string;
  /** Called only if the entry falls on the page. */
  toItem(): Item;
}

/**
 * Cuts one of MCP's lists into pages. A cursor stands for the entries that were sent before it, so
 * a list that changes between two pages has none skipped and none repeated.
 */
export class ListPages<Item extends object> {
  readonly #sentBefore = new Map<string, ReadonlySet<string>>();

  constructor(private readonly settings: Settings) {}

  page(
    entries: ListEntry<Item>[],
    cursor: string | undefined,
  ): { items: Item[]; more: { nextCursor?: string } } {
    const sent = new Set(cursor ? this.#lookUp(cursor) : []);
    const items: Item[] = [];
    let room = payloadBudget(this.settings) / 2;
    for (const { key, toItem } of entries) {
      if (sent.has(key)) continue;
      const item = toItem();
      room -= bytesOf(item);
      if (room < 0 && items.length) {
        const nextCursor = randomId(9);
        setBounded(this.#sentBefore, nextCursor, sent, KEPT_CURSORS);
        return { items, more: { nextCursor } };
      }
      items.push(wellFormed(item));
      sent.add(key);
    }
    return { items, more: {} };
  }

  #lookUp(cursor: string): ReadonlySet<string> {
    const sent = this.#sentBefore.get(cursor);
    if (sent) return sent;
    const message = 'This cursor has expired, or is not from this list. List again with no cursor.';
    throw new ProtocolError(ProtocolErrorCode.InvalidParams, message);
  }
}
