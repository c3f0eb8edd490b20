import type { ActionResult, ContentBlock } from '../protocol/wire.js';

/** Content blocks. Being a class keeps it apart from plain data of the same shape. */
export class Content {
  constructor(readonly blocks: () => Promise<ContentBlock[]>) {}
}

export async function toBase64(blob: Blob): Promise<string> {
  let binary = '';
  for (const byte of new Uint8Array(await blob.arrayBuffer())) binary += String.fromCharCode(byte);
  return btoa(binary);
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
