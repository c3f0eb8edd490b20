import { invalidParams } from '../protocol/errors.js';
import type { ContentBlock } from '../protocol/wire.js';
import { Content, type Encode, toBlocks } from './encoding.js';

type Bytes = Blob | ArrayBuffer | ArrayBufferView;

interface LinkDetails {
  name?: string;
  description?: string;
  mimeType?: string;
}

const single = (toBlock: (encode: Encode) => ContentBlock | Promise<ContentBlock>): Content =>
  new Content(async (encode) => [await toBlock(encode)]);

const typeOf = (data: unknown): string => (data instanceof Blob ? data.type : '');

function media(type: 'image' | 'audio', source: Bytes | string, declaredType?: string): Content {
  const dataUrl = typeof source === 'string' ? /^data:([^;,]+)[^,]*;base64,/.exec(source) : null;
  const mimeType = declaredType ?? dataUrl?.[1] ?? typeOf(source);
  if (!mimeType) {
    throw invalidParams(`Give content.${type}() the MIME type as its second argument.`);
  }
  return single(async (encode) => {
    const data =
      typeof source === 'string'
        ? source.slice(dataUrl?.[0].length)
        : await encode(new Blob([source as BlobPart]));
    return { type, data, mimeType };
  });
}

/**
 * Builds results that are more than text or JSON.
 *
 * @example
 * tesseron.action('chart').handler(async () => content.all('Sales by month', content.image(png)));
 */
export const content = {
  text: (text: string): Content => single(() => ({ type: 'text', text })),

  /** From a `Blob`, bytes, base64 or a base64 `data:` URL. */
  image: (data: Bytes | string, mimeType?: string): Content => media('image', data, mimeType),

  /** From a `Blob`, bytes, base64 or a base64 `data:` URL. */
  audio: (data: Bytes | string, mimeType?: string): Content => media('audio', data, mimeType),

  /** Points at a resource that the agent may read. */
  link: (uri: string, { name = uri, ...details }: LinkDetails = {}): Content =>
    single(() => ({ type: 'resource_link', uri, name, ...details })),

  /** Carries a resource's text or bytes in the result. */
  embedded: (uri: string, data: Bytes | string, mimeType?: string): Content =>
    single(async (encode) => ({
      type: 'resource',
      resource:
        typeof data === 'string'
          ? { uri, mimeType: mimeType ?? 'text/plain', text: data }
          : {
              uri,
              mimeType: mimeType ?? (typeOf(data) || 'application/octet-stream'),
              blob: await encode(new Blob([data as BlobPart])),
            },
    })),

  /** Several blocks in one result. A string is text, and a `Blob` goes by its type. */
  all: (...parts: (Content | Blob | string)[]): Content =>
    new Content(async (encode) =>
      (await Promise.all(parts.map((part) => toBlocks(part, encode)))).flat(),
    ),
};
