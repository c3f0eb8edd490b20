import { typeNameOf } from './bytes.js';

const UNKNOWN = 'Unknown error.';
const MAX_DETAIL_LENGTH = 2000;

/** HTTP clients put the request, with its credentials, beside the reason. */
const PRIVATE_KEY = /^(config|request|headers|stack)$|token|secret|cookie|authorization/i;

/** JSON text that tolerates cycles, and is short enough for a message. */
function toDetail(value: unknown): string {
  const seen = new Set<unknown>();
  const text = JSON.stringify(value, (key, part) => {
    if (PRIVATE_KEY.test(key) || seen.has(part)) return undefined;
    if (typeof part === 'object' && part) seen.add(part);
    if (part instanceof Error) return part.message || `${part}`;
    return typeof part === 'bigint' ? `${part}` : part;
  });
  return text.length > MAX_DETAIL_LENGTH ? `${text.slice(0, MAX_DETAIL_LENGTH)}…` : text;
}

function describe(thrown: Record<string, unknown>): string {
  const { message, status, statusText, data, error, errors } = thrown;
  const isError = thrown instanceof Error || typeNameOf(thrown) === 'Error';
  if (message && typeof message === 'string') {
    // An error speaks for itself. An API's answer often keeps the reason beside a general message.
    const detail = !isError && typeNameOf(thrown) === 'Object' && (data ?? errors ?? error);
    return detail ? `${message} ${toDetail(detail)}` : message;
  }
  if (Array.isArray(thrown)) return toDetail(thrown);
  // By name too, because a spread misses those of a Response or an AggregateError.
  const fields = toDetail({ ...thrown, status, statusText, errors });
  if (isError) return fields === '{}' ? `${thrown.name}` : `${thrown.name} ${fields}`;
  return fields === '{}' ? `${thrown}`.replace('[object Object]', UNKNOWN) : fields;
}

/** The reason in whatever was thrown. It never throws. */
export function messageOf(thrown: unknown): string {
  try {
    return typeof thrown === 'object' && thrown
      ? describe(thrown as Record<string, unknown>)
      : String(thrown);
  } catch {
    return UNKNOWN;
  }
}
