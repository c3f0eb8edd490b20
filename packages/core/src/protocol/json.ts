import { MAX_FRAME_BYTES } from './constants.js';
import { TesseronErrorCode } from './error-codes.js';
import { messageOf, TesseronError } from './errors.js';

function replace(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return `${value}`;
  if (value instanceof Map) return Object.fromEntries(value);
  if (value instanceof Set) return [...value];
  if (value instanceof Blob) throw Error('return a Blob alone, or with content.all()');
  return value;
}

/** JSON text in which a `bigint` is a decimal string, a `Map` an object and a `Set` an array. */
export function toJsonText(value: unknown, maxBytes = MAX_FRAME_BYTES): string {
  try {
    const text = JSON.stringify(value, replace) ?? 'null';
    // A UTF-16 unit takes at most three bytes, so short text needs no measuring.
    if (text.length * 3 > maxBytes && new TextEncoder().encode(text).length > maxBytes) {
      throw Error(`it is over the frame size limit of ${maxBytes} bytes. Return less at a time`);
    }
    return text;
  } catch (error) {
    // A cycle through a Map or Set is copied on each visit, so it shows as a stack overflow.
    const cause = error instanceof RangeError ? 'it is circular or too large' : messageOf(error);
    throw new TesseronError(
      TesseronErrorCode.HandlerError,
      `The value cannot be sent as JSON: ${cause}.`,
    );
  }
}

/** The value that JSON text holds, or `undefined` if it is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
