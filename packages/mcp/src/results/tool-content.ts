import type { ActionResult, ContentBlock } from '@tesseron/core/internal';
import { toWellFormedJson } from '../helpers/well-formed.js';
import { isFilledArray, isString } from '../schemas/keywords.js';
import { checkBlock, malformedNote, type Recipient, textBlock, textOf } from './blocks.js';
import { fitsPage, type PageSize, type PageStore } from './pages.js';

export interface ToolContentOptions extends Recipient {
  appId: string;
  pages: PageStore;
  /** The limit on the whole MCP message. */
  maxBytes: number;
  pageSize: PageSize;
}

const NO_OUTPUT = 'Done.';
/** Kept free for the JSON-RPC message around the blocks. */
const ENVELOPE_BYTES = 256;
const NOTES_BYTES = 512;
/** JSON spells a control character as `\u0000`. */
const MAX_BYTES_PER_CHARACTER = 6;
const MAX_NOTES = 10;

const bytesOf = (value: unknown): number => Buffer.byteLength(JSON.stringify(value)) + 1;
const isTextual = (block: ContentBlock): boolean => textOf(block) !== undefined;

/** Gathers blocks, and notes in place of the first few that are left out. */
class BlockList {
  readonly #blocks: ContentBlock[] = [];
  #omitted = 0;

  add(block: ContentBlock): void {
    this.#blocks.push(block);
  }

  omit(note: () => ContentBlock): void {
    if (++this.#omitted <= MAX_NOTES) this.#blocks.push(note());
  }

  finish(): ContentBlock[] {
    const unnoted = this.#omitted - MAX_NOTES;
    if (unnoted > 0) this.add(textBlock(`[${unnoted} more blocks were left out likewise.]`));
    return this.#blocks;
  }
}

/** The text, or its first page, in at most `room` bytes. */
function pagedText(
  text: string,
  room: number,
  { appId, pages, pageSize }: ToolContentOptions,
): ContentBlock {
  const surelyFitting = Math.floor(room / MAX_BYTES_PER_CHARACTER);
  const isWhole =
    text.length <= pageSize.characters && (text.length <= surelyFitting || bytesOf(text) <= room);
  const characters = isWhole ? pageSize.characters : Math.min(pageSize.characters, surelyFitting);
  return textBlock(pages.firstPage(appId, text, { ...pageSize, characters }));
}

function checkedBlocks(content: unknown[], recipient: Recipient): ContentBlock[] {
  const list = new BlockList();
  for (const block of content) {
    const checked = checkBlock(block, recipient);
    if (isString(checked)) list.omit(() => malformedNote(checked));
    else list.add(checked);
  }
  return list.finish();
}

/** Keeps, in order, the binary blocks that fit in `room` bytes. */
function fitBinary(
  blocks: ContentBlock[],
  room: number,
  maxBytes: number,
): { kept: ContentBlock[]; binaryBytes: number } {
  const list = new BlockList();
  let binaryBytes = 0;
  for (const block of blocks) {
    const bytes = isTextual(block) ? 0 : bytesOf(block);
    if (bytes === 0 || binaryBytes + bytes <= room) {
      binaryBytes += bytes;
      list.add(block);
      continue;
    }
    list.omit(() =>
      textBlock(
        `[The action succeeded, but its ${block.type} (${bytes} bytes as base64) was left out, because one message holds at most ${maxBytes} bytes. The app can return a smaller one, fewer at a time, or a link.]`,
      ),
    );
  }
  return { kept: list.finish(), binaryBytes };
}

/** Text can be paged and binary data cannot, so text is promised no more than one page. */
export function roomForBinary(textBytes: number, maxBytes: number, pageSize: PageSize): number {
  const room = maxBytes - ENVELOPE_BYTES;
  const forText = Math.min(textBytes, pageSize.characters * MAX_BYTES_PER_CHARACTER, room / 2);
  return room - forText - NOTES_BYTES;
}

function fitBlocks(blocks: ContentBlock[], options: ToolContentOptions): ContentBlock[] {
  const { maxBytes, pageSize } = options;
  const room = maxBytes - ENVELOPE_BYTES;
  const binaryRoom = roomForBinary(bytesOf(blocks.filter(isTextual)), maxBytes, pageSize);
  const { kept, binaryBytes } = fitBinary(blocks, binaryRoom, maxBytes);
  const textual = kept.filter(isTextual);
  const text = textual.map(textOf).join('\n\n');
  const textRoom = room - binaryBytes;
  if (fitsPage(text, pageSize) && bytesOf(textual) <= textRoom) return kept;

  // One run of text, so that one offset leads through all of it.
  const page = pagedText(text, textRoom, options);
  return kept.flatMap((block) => {
    if (block === textual[0]) return [page];
    return isTextual(block) ? [] : [block];
  });
}

/**
 * An app's block as one that the client accepts. A malformed one becomes a note.
 *
 * @example
 * const message = { role, content: sanitizeBlock(block, { protocolVersion: '2025-11-25' }) };
 */
export function sanitizeBlock(block: unknown, recipient: Recipient): ContentBlock {
  const checked = checkBlock(block, recipient);
  return isString(checked) ? malformedNote(checked) : checked;
}

/**
 * The content of a successful tool result, within the limits on text and on a message's size.
 *
 * @example
 * toolContent({ output: { total: 3 } }, options); // [{ type: 'text', text: '{"total":3}' }]
 */
export function toolContent(result: ActionResult, options: ToolContentOptions): ContentBlock[] {
  // An app may answer with any JSON at all.
  const { content, output } = result ?? {};
  if (isFilledArray(content)) {
    return fitBlocks(checkedBlocks(content, options), options);
  }
  const text = isString(output) ? output : (toWellFormedJson(output) ?? NO_OUTPUT);
  return [pagedText(text, options.maxBytes - ENVELOPE_BYTES, options)];
}
