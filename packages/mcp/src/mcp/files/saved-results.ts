import { type ActionResult, type ContentBlock, isRecord, messageOf } from '@tesseron/core/internal';
import {
  type BlockFile,
  type FindSent,
  fileIn,
  formOf,
  type Viewer,
} from '../../results/block-files.js';
import { isTextType, textBlock } from '../../results/blocks.js';
import { roomForBinary } from '../../results/tool-content.js';
import type { Settings } from '../../settings/table.js';
import type { McpClient } from '../clients/client.js';
import { bytesOf, payloadBudget } from '../message-size.js';

const MAX_SAVED_FILES = 20;
/** What a block takes beside its data. */
const BLOCK_BYTES = 400;
const NOTE_BYTES = 1000;
const CAUSES = { 'too large': 'is too large for a message', 'not shown': 'cannot be shown here' };

const inWords = (ms: number): string =>
  ms >= 120_000 ? `${Math.floor(ms / 60_000)} minutes` : `${Math.floor(ms / 1000)} seconds`;

const leftOut = ({ mimeType, size }: BlockFile, cause: string, why: string): ContentBlock =>
  textBlock(
    `[The action succeeded, but its file (${mimeType}, ${size} bytes) was left out. It ${cause}, and could not be saved: ${why}. Tell the user.]`,
  );

async function save(file: BlockFile, cause: string, { files }: McpClient): Promise<ContentBlock> {
  const { mimeType, size } = file;
  if (!files.saved) return leftOut(file, cause, 'this gateway saves no files');
  try {
    const { id, name, path, keptMs } = await files.saved.save({
      name: file.name,
      mimeType,
      parts: file.parts(),
    });
    const place = files.linkBase
      ? `it can be downloaded from:\n${files.linkBase}/${id}`
      : `it is saved at:\n${path}`;
    return textBlock(
      `The file "${name}" (${mimeType}, ${size} bytes) ${cause}. For ${inWords(keptMs)} ${place}`,
    );
  } catch (error) {
    return leftOut(file, cause, messageOf(error));
  }
}

export const hasBlocks = (result: unknown): result is ActionResult & { content: unknown[] } =>
  isRecord(result) && Array.isArray(result.content);

/** The result, with a note of where it is in place of each file that the client cannot be given. */
export async function withFilesSaved(
  result: ActionResult & { content: unknown[] },
  client: McpClient,
  settings: Settings,
  findSent: FindSent = () => undefined,
): Promise<ActionResult> {
  const {
    known,
    protocolVersion,
    needsCommonPictures,
    limits: { pageSize },
  } = client;
  const viewer: Viewer = { protocolVersion, needsCommonPictures, pageSize, isKnownAgent: !!known };
  const maxBytes = payloadBudget(settings);
  const blocks = result.content.map((block) => ({ block, file: fileIn(block, findSent) }));
  if (!blocks.some(({ file }) => file)) return result;

  const textBytes = blocks.reduce((total, { block, file }) => {
    if (!file) return total + bytesOf(block);
    return total + NOTE_BYTES + (!file.base64 || isTextType(file.mimeType) ? 2 * file.size : 0);
  }, 0);
  let room = roomForBinary(textBytes, maxBytes, pageSize);
  let filesLeft = MAX_SAVED_FILES;
  let storeRoom = client.files.saved?.maxBytes ?? Infinity;

  const content: unknown[] = [];
  for (const { block, file } of blocks) {
    const form = file ? formOf(file, viewer, room - BLOCK_BYTES, maxBytes) : 'text';
    if (!file || form === 'text' || form === 'binary') {
      if (file && form === 'binary') room -= (file.size * 4) / 3 + BLOCK_BYTES;
      content.push(file ? file.inline() : block);
    } else if (filesLeft > 0 && file.size <= storeRoom) {
      filesLeft--;
      storeRoom -= file.size;
      content.push(await save(file, CAUSES[form], client));
    } else {
      // Saving it would push this result's own files out of the store.
      const why = `one result saves at most ${MAX_SAVED_FILES} files, and no more than --max-saved-bytes`;
      content.push(leftOut(file, CAUSES[form], why));
    }
  }
  return { ...result, content: content as ContentBlock[] };
}
