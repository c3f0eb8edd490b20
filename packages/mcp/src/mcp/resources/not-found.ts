import {
  type JSONRPCMessage,
  ProtocolError,
  ProtocolErrorCode,
} from '@modelcontextprotocol/server';
import { TesseronErrorCode } from '@tesseron/core';
import { isRecord, toTesseronError } from '@tesseron/core/internal';
import { toProtocolError } from '../protocol-errors.js';

export const MAX_SHOWN_URI = 2048;

/** The failure of a read or a subscription. A resource that is missing is known by `data.uri`. */
export function toResourceError(thrown: unknown, uri: string): ProtocolError {
  const error = toProtocolError(thrown);
  if (toTesseronError(thrown).code !== TesseronErrorCode.ActionNotFound) return error;
  const data = { ...(error.data as object), uri: uri.slice(0, MAX_SHOWN_URI) };
  return new ProtocolError(error.code, error.message, data);
}

/** Before 2026-07-28 a missing resource has a code of its own, which the SDK will not send. */
export function withLegacyNotFoundCode(message: JSONRPCMessage): JSONRPCMessage {
  if (!('error' in message)) return message;
  const { code, data } = message.error;
  if (code !== ProtocolErrorCode.InvalidParams || !isRecord(data) || !('uri' in data))
    return message;
  return { ...message, error: { ...message.error, code: ProtocolErrorCode.ResourceNotFound } };
}
