import { FILE_REFERENCE, isRecord } from '@tesseron/core/internal';
import { isString } from '../schemas/keywords.js';
import {
  checkPicture,
  decodeTextBlob,
  isMimeType,
  isTextType,
  type Recipient,
  toBase64,
} from './blocks.js';
import { fitsPage, type PageSize } from './pages.js';

/** The file in one of an app's blocks. */
export interface BlockFile {
  name: string;
  mimeType: string;
  size: number;
  parts(): readonly Buffer[];
  /** Absent if the block holds text. */
  base64?: () => string;
  /** The block, with the bytes in it. */
  inline(): unknown;
}

/** Bytes that came ahead of their block, by the reference that it has in their place. */
export type FindSent = (
  reference: string,
) => { name: string | undefined; size: number; parts: readonly Buffer[] } | undefined;

/** What a client makes of files. */
export interface Viewer extends Recipient {
  /** Its model is shown only text and pictures. */
  isKnownAgent: boolean;
  pageSize: PageSize;
}

const ANY_TYPE = 'application/octet-stream';

function nameIn(uri: unknown): string {
  const text = isString(uri) ? uri.slice(0, 4096) : '';
  const path = text.startsWith('attachment:') ? text : text.replace(/[?#].*/s, '');
  const name = path.replace(/^[\w+.-]+:/, '');
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

/** Gives `undefined` for a block with no file, or a malformed one. */
export function fileIn(block: unknown, findSent: FindSent): BlockFile | undefined {
  if (!isRecord(block)) return undefined;
  const { type, resource } = block;
  const isMedia = (type === 'image' || type === 'audio') && isMimeType(block.mimeType);
  if (!isMedia && !(type === 'resource' && isRecord(resource))) return undefined;
  const holder = isMedia ? block : (resource as Record<string, unknown>);
  const name = isMedia ? `${type}` : nameIn(holder.uri);
  const { text, mimeType: label } = holder;

  if (!isMedia && isString(text)) {
    const parts = (): Buffer[] => [Buffer.from(text)];
    const mimeType = isMimeType(label) ? label : 'text/plain';
    return { name, mimeType, size: Buffer.byteLength(text), parts, inline: () => block };
  }

  const mimeType = isMimeType(label) ? label : ANY_TYPE;
  const given = isMedia ? holder.data : holder.blob;
  const sent = isString(given) && given.startsWith(FILE_REFERENCE) && findSent(given);
  if (!sent) {
    const data = toBase64(given);
    if (!data) return undefined;
    const parts = (): Buffer[] => [Buffer.from(data, 'base64')];
    const size = Buffer.byteLength(data, 'base64');
    return { name, mimeType, size, parts, base64: () => data, inline: () => block };
  }
  let encoded: string | undefined;
  const base64 = (): string => {
    encoded ??= Buffer.concat(sent.parts).toString('base64');
    return encoded;
  };
  return {
    name: (isMedia && sent.name) || name,
    mimeType,
    size: sent.size,
    parts: () => sent.parts,
    base64,
    inline: () =>
      isMedia
        ? { ...block, data: base64() }
        : { ...block, resource: { ...holder, blob: base64() } },
  };
}

/**
 * How a file would reach the client in a result, or why it cannot.
 *
 * @param room What is left of the message for binary data. Text is paged, and has all of `maxBytes`.
 */
export function formOf(
  { mimeType, size, base64 }: BlockFile,
  viewer: Viewer,
  room: number,
  maxBytes: number,
): 'text' | 'binary' | 'too large' | 'not shown' {
  const { isKnownAgent, pageSize } = viewer;
  if (size > maxBytes) return 'too large';
  if (!base64) return 'text';
  const text = isTextType(mimeType) ? decodeTextBlob(base64(), mimeType) : undefined;
  // An agent with a shell does better with the file than with many pages.
  if (text !== undefined) return !isKnownAgent || fitsPage(text, pageSize) ? 'text' : 'too large';
  if ((size * 4) / 3 > room) return 'too large';
  if (mimeType.startsWith('image/')) {
    return isString(checkPicture(base64(), mimeType, viewer)) ? 'not shown' : 'binary';
  }
  return isKnownAgent ? 'not shown' : 'binary';
}
