import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import { invalidParams, MAX_FRAME_BYTES } from '@tesseron/core/internal';
import { characterBoundary } from '../helpers/clip.js';

export interface PageStoreOptions {
  /** The most text in one result, with its notice. */
  pageCharacters: number;
  /** The most text kept in all. The newest result is kept whatever its size. */
  maxCharacters?: number;
  /** How long a result is kept after it was last read. */
  ttlMs?: number;
  now?: () => number;
}

interface StoredResult {
  appId: string;
  text: string;
  pageCharacters: number;
  expiresAt: number;
}

const NAME_PREFIX = 'tesseron-result-';
const NAME = new RegExp(`^${NAME_PREFIX}\\d+$`);
const DEFAULT_TTL_MS = 30 * 60_000;

/**
 * The text from `offset`. If that is too long, as much as fits with the notice from `continueWith`.
 *
 * @example
 * pageOf(text, 0, 80_000, (next) => `\n[Go on from offset ${next}.]`);
 */
export function pageOf(
  text: string,
  offset: number,
  pageCharacters: number,
  continueWith: (nextOffset: number) => string,
): string {
  const start = characterBoundary(text, offset);
  // No offset has more digits than the last. Two units hold any character, so paging always ends.
  const room = Math.max(2, pageCharacters - continueWith(text.length).length);
  if (text.length - start <= Math.max(room, pageCharacters)) return text.slice(start);
  const end = characterBoundary(text, start + room);
  return text.slice(start, end) + continueWith(end);
}

/**
 * Keeps long results, so that an agent can read the rest without running the action again.
 *
 * @example
 * const pages = new PageStore({ pageCharacters: 80_000 });
 * const text = pages.firstPage('shop', longText);
 */
export class PageStore {
  readonly pageCharacters: number;
  readonly #maxCharacters: number;
  readonly #ttlMs: number;
  readonly #now: () => number;
  /** In order of last use, which is also the order of expiry. */
  readonly #results = new Map<string, StoredResult>();
  #characters = 0;
  #count = 0;

  constructor(options: PageStoreOptions) {
    this.pageCharacters = options.pageCharacters;
    this.#maxCharacters = options.maxCharacters ?? 2 * MAX_FRAME_BYTES;
    this.#ttlMs = options.ttlMs ?? DEFAULT_TTL_MS;
    this.#now = options.now ?? Date.now;
  }

  /** The text itself if it fits. Otherwise its start, and how to read on. */
  firstPage(appId: string, text: string, pageCharacters = this.pageCharacters): string {
    if (this.#results.size) this.#evict();
    if (text.length <= pageCharacters) return text;
    const name = `${NAME_PREFIX}${++this.#count}`;
    this.#results.set(name, { appId, text, pageCharacters, expiresAt: Infinity });
    this.#characters += text.length;
    return this.page(appId, name, 0);
  }

  /** Whether a name has the form of a stored result's, even one that has gone. */
  owns(name: string): boolean {
    return NAME.test(name);
  }

  page(appId: string, name: string, offset: number): string {
    this.#evict();
    const result = this.#results.get(name);
    if (result?.appId !== appId) {
      throw new TesseronError(
        TesseronErrorCode.ActionNotFound,
        `No result "${name}" is kept for "${appId}". It expired or made room for newer ones, or the app_id is another. Repeat the call that gave it only if that changes nothing.`,
      );
    }
    const { text, pageCharacters } = result;
    if (!Number.isInteger(offset) || offset < 0 || offset >= text.length) {
      throw invalidParams(
        `The offset ${offset} is outside "${name}". Use the offset from the last page, or a whole number from 0 to ${text.length - 1}.`,
      );
    }
    this.#results.delete(name);
    this.#results.set(name, { ...result, expiresAt: this.#now() + this.#ttlMs });
    return pageOf(text, offset, pageCharacters, (next) => {
      const args = JSON.stringify({ app_id: appId, name, offset: next });
      return `\n\n[Cut at character ${next} of ${text.length}. For the rest, call tesseron__read_resource with ${args}]`;
    });
  }

  #evict(): void {
    const now = this.#now();
    for (const [name, { text, expiresAt }] of this.#results) {
      const isCrowded = this.#characters > this.#maxCharacters && this.#results.size > 1;
      if (!isCrowded && expiresAt > now) return;
      this.#results.delete(name);
      this.#characters -= text.length;
    }
  }
}
