/** What a `data:` URL holds. */
export interface UrlData {
  bytes: Uint8Array;
  /** Empty if the URL names none. */
  type: string;
  name: string | undefined;
}

export const isDataUrl = (text: string): boolean => /^\s*data:/i.test(text);

export function decodeBase64(base64: string): Uint8Array {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < binary.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

/** As a browser reads it: a `%` that starts no escape stands for itself. */
function percentDecoded(text: string): Uint8Array {
  const bytes = new TextEncoder().encode(text);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const digits = bytes[at] === 0x25 && String.fromCharCode(...bytes.subarray(at + 1, at + 3));
    const isEscape = digits && /^[\da-f]{2}$/i.test(digits);
    bytes[length++] = isEscape ? Number.parseInt(digits, 16) : (bytes[at] as number);
    if (isEscape) at += 2;
  }
  return bytes.subarray(0, length);
}

const unescaped = (text: string): string => new TextDecoder().decode(percentDecoded(text));

/** The type and the name, from the part of a `data:` URL before its comma. */
export function readDataUrlHead(url: string): Omit<UrlData, 'bytes'> {
  const [head = ''] = url.split(',', 1);
  const type = /:\s*([\w.+-]+\/[\w.+-]+)/.exec(head)?.[1]?.toLowerCase() ?? '';
  const name = /;\s*(?:file)?name="?([^;"]*)/i.exec(head)?.[1] ?? '';
  // A handler may well join the name to a folder.
  const lastPart = unescaped(name).split(/[/\\]/).at(-1);
  return { type, name: lastPart?.replace(/^\.+$/, '') || undefined };
}

/** Gives `undefined` for a URL with no comma, or with base64 that is broken. */
export function readDataUrl(url: string): UrlData | undefined {
  const comma = url.indexOf(',');
  if (comma < 0) return undefined;
  const body = url.slice(comma + 1);
  try {
    const bytes = /;\s*base64\s*(;|$)/i.test(url.slice(0, comma))
      ? decodeBase64(decodeURIComponent(body).replaceAll('-', '+').replaceAll('_', '/'))
      : percentDecoded(body);
    return { ...readDataUrlHead(url), bytes };
  } catch {
    return undefined;
  }
}
