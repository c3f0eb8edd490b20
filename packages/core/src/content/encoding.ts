import { recogniseAcrossCopies } from '../protocol/across-copies.js';
import { bytesOf, encodeBase64 } from '../protocol/bytes.js';
import type { ActionResult, ContentBlock } from '../protocol/wire.js';

/** Gives what a block holds for these bytes. */
export type Encode = (blob: Blob) => Promise<string>;

/** Content blocks. Being a class keeps it apart from plain data of the same shape. */
export class Content {
  constructor(
    readonly blocks: (encode: Encode) => Promise<ContentBlock[]>,
    /** The same result as data, for clients that take it. */
    readonly structuredContent?: Record<string, unknown>,
  ) {}
}

recogniseAcrossCopies(Content, 'Content');

/** For the jsdom of Jest 29, whose `Blob` has no `arrayBuffer()`. */
function readBytes(blob: Blob): Promise<ArrayBuffer> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result as ArrayBuffer);
    reader.onerror = () => reject(reader.error);
    reader.readAsArrayBuffer(blob);
  });
}

export async function toBase64(blob: Blob): Promise<string> {
  return encodeBase64(new Uint8Array(await (blob.arrayBuffer?.() ?? readBytes(blob))));
}

/** Bare bytes become a `Blob`. Anything else stays as it is. */
export function wrapBytes<Value>(value: Value): Value | Blob {
  const bytes = bytesOf(value);
  return bytes ? new Blob([bytes as BlobPart], { type: 'application/octet-stream' }) : value;
}

export async function toBlocks(
  given: string | Blob | Content | ContentBlock,
  encode: Encode = toBase64,
): Promise<ContentBlock[]> {
  const part = wrapBytes(given);
  if (typeof part === 'string') return [{ type: 'text', text: part }];
  if (part instanceof Content) return part.blocks(encode);
  if (!(part instanceof Blob)) return [part];
  const { type: mimeType, name = 'result' } = part as File;
  const [type] = mimeType.split('/');
  const data = await encode(part);
  return type === 'image' || type === 'audio'
    ? [{ type, data, mimeType }]
    : [
        {
          type: 'resource',
          resource: { uri: encodeURI(`attachment:${name}`), mimeType, blob: data },
        },
      ];
}

export async function toActionResult(returned: unknown, encode?: Encode): Promise<ActionResult> {
  const output = wrapBytes(returned);
  if (!(output instanceof Content || output instanceof Blob)) return { output };
  const content = await toBlocks(output, encode);
  const lines = content.map((block) => (block.type === 'text' ? block.text : `[${block.type}]`));
  const { structuredContent } = output as Content;
  return { output: lines.join('\n'), content, ...(structuredContent && { structuredContent }) };
}
