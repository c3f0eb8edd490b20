import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import { invalidParams, MAX_FRAME_BYTES } from '@tesseron/core/internal';
import { characterBoundary } from '../helpers/clip.js';

/** The most text in one result, with its notice. */
export interface PageSize {
  characters: number;
  /** As a JSON string in UTF-8, which is the most that any client makes of it. */
  bytes?: number | undefined;
  lines?: number | undefined;
}

export interface PageStoreOptions {
  /** The most text kept in all. The newest result is kept whatever its size. */
  maxCharacters?: number;
  /** How long a result is kept after it was last read. */
  ttlMs?: number;
  now?: () => number;
  onKept?: () => void;
}

interface StoredResult {
  appId: string;
  text: string;
  pageCharacters: number;
  expiresAt: number;
}

const NEWLINE = 0x0a;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const NAME_PREFIX = 'tesseron-result-';
const NAME = new RegExp(`^${NAME_PREFIX}\\d+$`);
const DEFAULT_TTL_MS = 30 * 60_000;

/** How much of a text, from `start`, fits in a page that must also hold `reserved` characters. */
function endOfPage(text: string, start: number, size: PageSize, reserved: number): number {
  const end = Math.min(text.length, start + size.characters - reserved);
  if (size.bytes === undefined) return end;
  let bytesLeft = size.bytes - 2 * reserved;
  let linesLeft = size.lines ?? Infinity;
  for (let at = start; at < end; at++) {
    const code = text.charCodeAt(at);
    bytesLeft -= bytesInJson(code);
    if (bytesLeft < 0 || (code === NEWLINE && --linesLeft === 0)) return at;
  }
  return end;
}

function bytesInJson(code: number): number {
  if (code === NEWLINE || code === QUOTE || code === BACKSLASH) return 2;
  if (code < 0x20) return 6;
  if (code < 0x80) return 1;
  return code < 0x800 ? 2 : 3;
}

export const fitsPage = (text: string, size: PageSize): boolean =>
  endOfPage(text, 0, size, 0) === text.length;

/**
 * The text from `offset`. If that is too long, as much as fits with the notice from `continueWith`.
 *
 * @example
 * pageOf(text, 0, { characters: 80_000 }, (next) => `\n[Go on from offset ${next}.]`);
 */
export function pageOf(
  text: string,
  offset: number,
  size: PageSize,
  continueWith: (nextOffset: number) => string,
): string {
  const start = characterBoundary(text, offset);
  if (endOfPage(text, start, size, 0) === text.length) return text.slice(start);
  // No offset has more digits than the last. Two units hold any character, so paging always ends.
  const fitting = endOfPage(text, start, size, continueWith(text.length).length);
  const end = characterBoundary(text, Math.max(start + 2, fitting));
  return end >= text.length ? text.slice(start) : text.slice(start, end) + continueWith(end);
}

/**
 * Keeps long results, so that an agent can read the rest without running the action again.
 *
 * @example
 * const pages = new PageStore();
 * const text = pages.firstPage('shop', longText, { characters: 80_000 });
 */
export class PageStore {
  readonly #maxCharacters: number;
  readonly #ttlMs: number;
  readonly #onKept: (() => void) | undefined;
  readonly #now: () => number;
  /** In order of last use, which is also the order of expiry. */
  readonly #results = new Map<string, StoredResult>();
  #characters = 0;
  #count = 0;

  constructor(options: PageStoreOptions = {}) {
    this.#maxCharacters = options.maxCharacters ?? 2 * MAX_FRAME_BYTES;
    this.#ttlMs = options.ttlMs ?? DEFAULT_TTL_MS;
    this.#onKept = options.onKept;
    this.#now = options.now ?? Date.now;
  }

  /** The text itself if it fits. Otherwise its start, and how to read on. */
  firstPage(appId: string, text: string, size: PageSize): string {
    if (this.#results.size) this.#evict();
    if (fitsPage(text, size)) return text;
    const name = `${NAME_PREFIX}${++this.#count}`;
    this.#results.set(name, { appId, text, pageCharacters: size.characters, expiresAt: Infinity });
    this.#characters += text.length;
    this.#onKept?.();
    return this.page(appId, name, 0, size);
  }

  /** Whether a name has the form of a stored result's, even one that has gone. */
  owns(name: string): boolean {
    return NAME.test(name);
  }

  page(appId: string, name: string, offset: number, size: PageSize): string {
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
    // The first page may have been made smaller, to fit in a message.
    const characters = Math.min(size.characters, pageCharacters);
    return pageOf(text, offset, { ...size, characters }, (next) => {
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
