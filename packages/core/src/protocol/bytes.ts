/** The name of a value's built-in type. Unlike `instanceof`, it holds across frames and in Jest. */
export const typeNameOf = (value: unknown): string =>
  Object.prototype.toString.call(value).slice(8, -1);

/** The bytes of a buffer, or of a view that gives them no other meaning. */
export function bytesOf(value: unknown): Uint8Array | undefined {
  if (typeof value !== 'object') return undefined;
  const type = typeNameOf(value);
  if (type.endsWith('ArrayBuffer')) return new Uint8Array(value as ArrayBuffer);
  if (!/^(Uint8|DataView)/.test(type)) return undefined;
  const { buffer, byteOffset, byteLength } = value as ArrayBufferView;
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** A multiple of three, so that no chunk but the last is padded, and few enough to be arguments. */
const CHUNK_BYTES = 3 * 4096;

export function encodeBase64(bytes: Uint8Array): string {
  let base64 = '';
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    // `apply` reads the bytes in one go, where a spread would iterate over them.
    const chunk = bytes.subarray(at, at + CHUNK_BYTES) as unknown as number[];
    base64 += btoa(String.fromCharCode.apply(null, chunk));
  }
  return base64;
}
