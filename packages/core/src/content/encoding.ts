import type { ActionResult, ContentBlock } from '../protocol/wire.js';

/** Content blocks. Being a class keeps it apart from plain data of the same shape. */
export class Content {
  constructor(readonly blocks: () => Promise<ContentBlock[]>) {}
}

/** A multiple of three, so that no chunk but the last is padded, and few enough to be arguments. */
const CHUNK_BYTES = 3 * 4096;

export async function toBase64(blob: Blob): Promise<string> {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  let base64 = '';
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    // `apply` reads the bytes in one go, where a spread would iterate over them.
    const chunk = bytes.subarray(at, at + CHUNK_BYTES) as unknown as number[];
    base64 += btoa(String.fromCharCode.apply(null, chunk));
  }
  return base64;
}

export async function toBlocks(
  part: string | Blob | Content | ContentBlock,
): Promise<ContentBlock[]> {
  if (typeof part === 'string') return [{ type: 'text', text: part }];
  if (part instanceof Content) return part.blocks();
  if (!(part instanceof Blob)) return [part];
  const { type: mimeType, name = 'result' } = part as File;
  const [type] = mimeType.split('/');
  const data = await toBase64(part);
  return type === 'image' || type === 'audio'
    ? [{ type, data, mimeType }]
    : [
        {
          type: 'resource',
          resource: { uri: encodeURI(`attachment:${name}`), mimeType, blob: data },
        },
      ];
}

export async function toActionResult(output: unknown): Promise<ActionResult> {
  if (!(output instanceof Content || output instanceof Blob)) return { output };
  const content = await toBlocks(output);
  const lines = content.map((block) => (block.type === 'text' ? block.text : `[${block.type}]`));
  return { output: lines.join('\n'), content };
}
