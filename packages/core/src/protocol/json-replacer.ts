import { bytesOf, encodeBase64, typeNameOf } from './bytes.js';

/** An object, unless that would lose a key. Then the pairs stay pairs. */
function fromPairs(pairs: [unknown, unknown][]): object {
  if (pairs.some(([key]) => Object(key) === key)) return pairs;
  const object = Object.fromEntries(pairs);
  return Object.keys(object).length === pairs.length ? object : pairs;
}

function fromError(error: Error): object {
  const { name, message, cause, errors } = error as AggregateError;
  return { ...error, name, message, cause, errors, stack: undefined };
}

/** Whether JSON would show `{}` for something that is not empty, such as a promise or a stream. */
function hidesItsContent(value: object, type: string): boolean {
  if (Object.keys(value).length) return false;
  if (type !== 'Object') return !/^(String|Number|Boolean)$/.test(type);
  const prototype = Object.getPrototypeOf(value);
  if (!prototype || !Object.getPrototypeOf(prototype)) return false;
  const members = Object.values(Object.getOwnPropertyDescriptors(prototype));
  return Symbol.iterator in value || members.some((member) => member.get);
}

function toJsonValue(value: unknown, path: string): unknown {
  if (typeof value === 'bigint') return `${value}`;
  if (typeof value === 'number') return Number.isFinite(value) ? value : `${value}`;
  if (typeof value !== 'object' || !value || Array.isArray(value)) return value;
  if (Object.getPrototypeOf(value) === Object.prototype) return value;
  const type = typeNameOf(value);
  if (value instanceof Error || type === 'Error') return fromError(value as Error);
  if (value instanceof Map || /^(Map|FormData|URLSearchParams|Headers)$/.test(type)) {
    return fromPairs([...(value as Map<unknown, unknown>)]);
  }
  if (value instanceof Set || type === 'Set' || ArrayBuffer.isView(value)) {
    return [...(value as Set<unknown>)];
  }
  if (type === 'RegExp') return `${value}`;

  const isBlob = value instanceof Blob;
  if (!isBlob && !hidesItsContent(value, type)) return value;
  const fix = isBlob
    ? 'Return the Blob alone, or pass it to content.all()'
    : 'Await it or read it, and return plain data';
  const name = type === 'Object' ? value.constructor.name : type;
  throw Error(`it holds a ${name}${path && ` at ${path.slice(1)}`}. ${fix}`);
}

/** A replacer for one `JSON.stringify`. What JSON would empty gets a form, or fails with its path. */
export function createReplacer(): (this: object, key: string, value: unknown) => unknown {
  const paths = new Map<unknown, string>();
  return function (key, value) {
    // By now a Buffer's own `toJSON` has made a list of numbers of it.
    const bytes = typeof value === 'object' && bytesOf(this[key as keyof object]);
    if (bytes) return { base64: encodeBase64(bytes) };
    const path = paths.has(this) ? `${paths.get(this)}.${key}` : '';
    const replaced = toJsonValue(value, path);
    if (typeof replaced === 'object') paths.set(replaced, path);
    return replaced;
  };
}
