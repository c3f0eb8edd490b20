import { limitError } from '../helpers/limit-error.js';
import { wellFormed } from '../helpers/well-formed.js';
import type { Settings } from '../settings/table.js';

const ENVELOPE_BYTES = 8192;
const MAX_DETAIL_BYTES = 32_768;

export const bytesOf = (value: unknown): number => Buffer.byteLength(JSON.stringify(value) ?? '');

/** What a result may take, with room left for the JSON-RPC around it. */
export const payloadBudget = (settings: Settings): number =>
  settings.maxMessageBytes - ENVELOPE_BYTES;

/** The value as it can be sent. Clients close the connection on an oversized message. */
export function sendable<Value extends object>(
  value: Value,
  what: string,
  settings: Settings,
): Value {
  if (bytesOf(value) <= payloadBudget(settings)) return wellFormed(value);
  throw limitError(`${what} is too large for one MCP message`, 'maxMessageBytes', settings);
}

/** For extras on a message, such as an error's data, which must not crowd out the message. */
export function detailIfSmall(detail: unknown): unknown {
  return bytesOf(detail) <= MAX_DETAIL_BYTES
    ? detail
    : `(left out: over ${MAX_DETAIL_BYTES} bytes)`;
}

/** Descriptions pass unchanged, short of a size that would threaten the message. */
export const boundedDescription = (text: string, settings: Settings): string =>
  text.slice(0, settings.maxMessageBytes / 64);
