import { MAX_FRAME_BYTES } from './constants.js';
import { messageOf, toTesseronError } from './errors.js';
import { createReplacer } from './json-replacer.js';

/** Whether the replacer would change nothing. Looking first is far quicker than calling it. */
function isPlainJson(value: unknown, depthLeft = 32): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  if (typeof value !== 'object') return typeof value !== 'bigint' && typeof value !== 'function';
  if (value === null) return true;
  if (!depthLeft || 'toJSON' in value) return false;
  if (Array.isArray(value)) return value.every((item) => isPlainJson(item, depthLeft - 1));
  if (Object.getPrototypeOf(value) !== Object.prototype) return false;
  for (const key in value) {
    if (!isPlainJson(value[key as keyof object], depthLeft - 1)) return false;
  }
  return true;
}

/** JSON text that also holds a `bigint`, a `Map`, an error and the like, or else fails. */
export function toJsonText(value: unknown, maxBytes = MAX_FRAME_BYTES): string {
  try {
    const text = JSON.stringify(value, isPlainJson(value) ? undefined : createReplacer()) ?? 'null';
    // A UTF-16 unit takes at most three bytes, so short text needs no measuring.
    if (text.length * 3 > maxBytes && new Blob([text]).size > maxBytes) {
      throw Error(`it is over the frame size limit of ${maxBytes} bytes`);
    }
    return text;
  } catch (error) {
    throw toTesseronError(`The value cannot be sent as JSON: ${messageOf(error)}.`);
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
