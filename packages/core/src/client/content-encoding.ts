import type { ActionResult, ContentBlock, EmbeddedResource } from '../protocol/wire.js';

/** Content blocks. Being a class keeps it apart from plain data of the same shape. */
export class Content {
  readonly #encode: () => Promise<ContentBlock[]>;

  constructor(encode: () => Promise<ContentBlock[]>) {
    this.#encode = encode;
  }

  blocks(): Promise<ContentBlock[]> {
    return this.#encode();
  }
}

export async function toBase64(blob: Blob): Promise<string> {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  let binary = '';
  // In slices, because a call takes only so many arguments.
  for (let at = 0; at < bytes.length; at += 8192) {
    binary += String.fromCharCode(...bytes.subarray(at, at + 8192));
  }
  return btoa(binary);
}

export async function embed(uri: string, blob: Blob): Promise<EmbeddedResource> {
  const mimeType = blob.type || 'application/octet-stream';
  return /^text\/|[/+](json|xml)\b/.test(mimeType)
    ? { uri, mimeType, text: await blob.text() }
    : { uri, mimeType, blob: await toBase64(blob) };
}

export async function toBlocks(
  part: string | Blob | Content | ContentBlock,
): Promise<ContentBlock[]> {
  if (typeof part === 'string') return [{ type: 'text', text: part }];
  if (part instanceof Content) return part.blocks();
  if (!(part instanceof Blob)) return [part];
  const [type] = part.type.split('/');
  if (type === 'image' || type === 'audio') {
    return [{ type, data: await toBase64(part), mimeType: part.type }];
  }
  const uri = `attachment:${encodeURIComponent((part as File).name ?? 'result')}`;
  return [{ type: 'resource', resource: await embed(uri, part) }];
}

export const isRich = (value: unknown): value is Blob | Content =>
  value instanceof Content || value instanceof Blob;

export async function toRichResult(value: Blob | Content): Promise<ActionResult> {
  const content = await toBlocks(value);
  const lines = content.map((block) => (block.type === 'text' ? block.text : `[${block.type}]`));
  return { output: lines.join('\n'), content };
}
