import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import type { EmbeddedResource, ResourceReadResult } from '@tesseron/core/internal';
import { toWellFormedJson } from '../../helpers/well-formed.js';
import { optionalText } from '../../protocol/manifest.js';
import type { Located } from './uri-table.js';

/** What an app's reader returned, as MCP resource contents. */
export function resourceContents(
  { value, blob, mimeType: blobType }: ResourceReadResult,
  { pairing, name }: Located,
  uri: string,
): EmbeddedResource {
  const declared = pairing.manifest.get('resources', name)?.mimeType;
  if (typeof blob === 'string') {
    const mimeType = declared || optionalText(blobType, 255) || 'application/octet-stream';
    if (blob.length % 4 === 0 && !/[^A-Za-z0-9+/]/.test(blob.replace(/==?$/, ''))) {
      return { uri, mimeType, blob };
    }
    throw new TesseronError(TesseronErrorCode.HandlerError, `The blob of "${name}" is not base64.`);
  }
  return typeof value === 'string'
    ? { uri, mimeType: declared ?? 'text/plain', text: value }
    : { uri, mimeType: declared ?? 'application/json', text: toWellFormedJson(value) ?? 'null' };
}
