import { isUtf8 } from 'node:buffer';
import { type ContentBlock, isRecord } from '@tesseron/core/internal';
import { isString } from '../schemas/keywords.js';
import { MAX_PICTURE_SIDE, readPicture } from './pictures.js';

type Fields = Record<string, unknown>;
/** A well-formed block, or what is wrong with the one that came. */
type Checked = ContentBlock | string;

/** Whom a block is for. */
export interface Recipient {
  readonly protocolVersion: string;
  /** It hands pictures to a model's API, which takes four formats of up to 5 MB. */
  readonly needsCommonPictures?: boolean | undefined;
}

const MAX_PICTURE_BASE64 = 5 * 1024 * 1024;
const AUDIO_SINCE = '2025-03-26';
const LINKS_SINCE = '2025-06-18';
const MAX_MIME_TYPE_LENGTH = 255;
const PARSED_URI_LENGTH = 512;
const MIME_TYPE = /^[\w.+-]+\/[\w.+-]+(?: *;[ -~]*)?$/;
const TEXT_TYPE = /^text\/|[/+](json|xml)\b/;
const NOT_BASE64 = /[^A-Za-z0-9+/]/;

export const textBlock = (text: string): ContentBlock => ({ type: 'text', text });

export const malformedNote = (fault: string): ContentBlock =>
  textBlock(`[The app sent a content block that was left out, because ${fault}.]`);

export const isMimeType = (value: unknown): value is string =>
  isString(value) && value.length <= MAX_MIME_TYPE_LENGTH && MIME_TYPE.test(value);

/** Judged by its start, since parsing takes quadratic time over a long host name. */
const isUri = (value: unknown): value is string =>
  isString(value) && URL.canParse(value.slice(0, PARSED_URI_LENGTH));

const mimeTypeOf = ({ mimeType }: Fields): { mimeType?: string } =>
  isMimeType(mimeType) ? { mimeType } : {};

/** Standard, padded base64. Encoders that wrap lines, omit padding or are URL-safe are understood. */
export function toBase64(value: unknown): string | undefined {
  if (!isString(value)) return undefined;
  const unpadded = (text: string): string =>
    text.slice(0, text.length - (text.endsWith('==') ? 2 : Number(text.endsWith('='))));
  let digits = unpadded(value);
  if (NOT_BASE64.test(digits)) {
    digits = unpadded(value.replace(/\s+/g, ''));
    if (/[^\w+/-]/.test(digits) || digits.length % 4 === 1) return undefined;
    return Buffer.from(digits, 'base64').toString('base64');
  }
  if (digits.length % 4 === 1) return undefined;
  return digits.padEnd(Math.ceil(digits.length / 4) * 4, '=');
}

/** A link or an embedded text, as plain text that loses none of it. Other blocks have none. */
export function textOf(block: ContentBlock): string | undefined {
  if (block.type === 'text') return block.text;
  if (block.type === 'resource_link') {
    const { name, uri, mimeType, description } = block;
    const details = [name !== uri && name, mimeType, description].filter(Boolean).join('; ');
    return `Link: ${uri}${details && ` (${details})`}`;
  }
  if (block.type !== 'resource' || !('text' in block.resource)) return undefined;
  const { uri, mimeType, text } = block.resource;
  return `Resource ${uri}${mimeType ? ` (${mimeType})` : ''}:\n${text}`;
}

/** A picture with its true type, a drawing as its text, or why a model cannot be shown it. */
export function checkPicture(
  data: string,
  label: string,
  { needsCommonPictures }: Recipient,
): Checked {
  const picture = readPicture(data);
  if (!picture) {
    const drawing = decodeTextBlob(data, label);
    if (drawing !== undefined) return textBlock(drawing);
    if (needsCommonPictures) return `its picture (${label}) is no PNG, JPEG, GIF or WebP`;
  }
  const { mimeType = label, width = 0, height = 0 } = picture ?? {};
  if (Math.max(width, height) > MAX_PICTURE_SIDE) {
    return `its picture has ${width} by ${height} pixels, and models take at most ${MAX_PICTURE_SIDE} a side. The app can scale it down`;
  }
  if (needsCommonPictures && data.length > MAX_PICTURE_BASE64) {
    return 'its picture is over the 5 MB that models take. The app can scale it down';
  }
  return { type: 'image', data, mimeType };
}

function checkMedia(type: 'image' | 'audio', fields: Fields, recipient: Recipient): Checked {
  const { mimeType } = fields;
  if (!isMimeType(mimeType)) return `its ${type} has no valid "mimeType"`;
  const data = toBase64(fields.data);
  if (!data) return `the "data" of its ${type} is empty or not base64`;
  if (type === 'image') return checkPicture(data, mimeType, recipient);
  if (recipient.protocolVersion >= AUDIO_SINCE) return { type, data, mimeType };
  return { type: 'resource', resource: { uri: 'attachment:audio', mimeType, blob: data } };
}

function checkLink(fields: Fields, protocolVersion: string): Checked {
  const { uri, name, description } = fields;
  if (!isUri(uri)) return 'the "uri" of its link is not an absolute URI';
  const link: ContentBlock = {
    type: 'resource_link',
    uri,
    name: isString(name) ? name : uri,
    ...(isString(description) && { description }),
    ...mimeTypeOf(fields),
  };
  return protocolVersion >= LINKS_SINCE ? link : textBlock(textOf(link) ?? uri);
}

export const isTextType = (mimeType: string): boolean => TEXT_TYPE.test(mimeType);

/** A blob's text, if it is of a text type and valid UTF-8. Its base64 would only waste tokens. */
export function decodeTextBlob(base64: string, mimeType = ''): string | undefined {
  const bytes = isTextType(mimeType) ? Buffer.from(base64, 'base64') : undefined;
  return bytes && isUtf8(bytes) ? bytes.toString() : undefined;
}

function checkEmbedded(fields: unknown, recipient: Recipient): Checked {
  if (!isRecord(fields)) return 'its "resource" is not an object';
  const { uri, text } = fields;
  // Text is still of use without an address.
  if (!isUri(uri)) {
    return isString(text) ? textBlock(text) : 'the "uri" of its resource is not an absolute URI';
  }
  const head = { uri, ...mimeTypeOf(fields) };
  if (isString(text)) return { type: 'resource', resource: { ...head, text } };
  const blob = toBase64(fields.blob);
  if (blob === undefined) return 'its resource has neither "text" nor a base64 "blob"';
  const decoded = decodeTextBlob(blob, head.mimeType);
  if (decoded === undefined && head.mimeType?.startsWith('image/')) {
    // Clients show these to the model as pictures too.
    const picture = checkPicture(blob, head.mimeType, recipient);
    if (isString(picture)) return picture;
    if (picture.type === 'image') head.mimeType = picture.mimeType;
  }
  const body = decoded === undefined ? { blob } : { text: decoded };
  return { type: 'resource', resource: { ...head, ...body } };
}

/** Rebuilds an app's block field by field, as a kind that the MCP revision has. */
export function checkBlock(block: unknown, recipient: Recipient): Checked {
  if (!isRecord(block)) return 'it is not an object';
  switch (block.type) {
    case 'text':
      return isString(block.text) ? textBlock(block.text) : 'its "text" is not a string';
    case 'image':
    case 'audio':
      return checkMedia(block.type, block, recipient);
    case 'resource_link':
      return checkLink(block, recipient.protocolVersion);
    case 'resource':
      return checkEmbedded(block.resource, recipient);
    default:
      return 'its "type" is not text, image, audio, resource_link or resource';
  }
}
