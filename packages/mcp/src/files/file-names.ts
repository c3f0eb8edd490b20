import { extname } from 'node:path';

/** Well under any file system's limit for a name, and short enough for a Windows path. */
const MAX_NAME_BYTES = 120;
const MAX_EXTENSION_LENGTH = 16;
/** ASCII that means something to a file system or a shell, and characters that cannot be seen. */
const UNSAFE = /[^\w .,+()\u0080-\u{10ffff}-]|(?! )[\p{C}\p{Z}]/gu;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|(com|lpt)[\d¹²³]) *(\.|$)/i;

/** Loaded on first use, since most gateways never see a file. CommonJS on an older Node cannot load it. */
const mimeTypes = (): Promise<typeof import('mime')['default'] | undefined> =>
  import('mime').then(
    (loaded) => loaded.default,
    () => undefined,
  );

/** Empty if the name's extension is not a known one. */
export const mimeTypeOf = async (name: string): Promise<string> =>
  (await mimeTypes())?.getType(extname(name)) ?? '';

function firstBytes(text: string, maxBytes: number): string {
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(maxBytes));
  return text.slice(0, read);
}

/** An app's name for a file, as one that is a plain, visible file in its folder on every system. */
export async function safeFileName(given: string, mimeType: string): Promise<string> {
  const lastPart = given.slice(-1000).split(/[/\\]/).at(-1) ?? '';
  const cleaned = lastPart
    .normalize('NFC')
    .replace(UNSAFE, '_')
    .replace(/^[-. ]+|[. ]+$/g, '');
  const name = cleaned.replace(WINDOWS_DEVICE, '_$&') || 'file';
  const own = extname(name).length <= MAX_EXTENSION_LENGTH ? extname(name) : '';
  const extension = own || `.${(await mimeTypes())?.getExtension(mimeType) ?? 'bin'}`;
  const stem = name.slice(0, name.length - own.length);
  return firstBytes(stem, MAX_NAME_BYTES - Buffer.byteLength(extension)) + extension;
}

/** RFC 6266, for a safe name: one form in ASCII for old clients, and the true one. */
export function attachmentHeader(name: string): string {
  const ascii = name.replace(/[^ -~]/gu, '_');
  const encoded = encodeURIComponent(name).replaceAll('(', '%28').replaceAll(')', '%29');
  return `attachment; filename="${ascii}"; filename*=UTF-8''${encoded}`;
}
