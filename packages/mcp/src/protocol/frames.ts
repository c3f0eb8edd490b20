import { type JsonRpcErrorPayload, type TesseronError, TesseronErrorCode } from '@tesseron/core';
import {
  isRecord,
  type JsonRpcDispatcher,
  type JsonRpcId,
  parseJson,
} from '@tesseron/core/internal';
import { limitError } from '../helpers/limit-error.js';
import type { Settings } from '../settings/table.js';

const QUOTE = 0x22;
const COMMA = 0x2c;
const BACKSLASH = 0x5c;
const VALUE_BYTES = 24;

function endOfString(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let before = at - 1;
    while (text.charCodeAt(before) === BACKSLASH) before--;
    if ((at - before) % 2) return at;
  }
  return text.length;
}

/**
 * If the JSON text nests past `max`, its envelope: the top level, with `null` for each container.
 * It works on the text, because parsing such a frame is itself what costs memory.
 */
export function envelopeIfTooDeep(text: string, max: number): string | undefined {
  if (text.length <= max) return undefined;
  let envelope = '';
  let copiedTo = 0;
  let depth = 0;
  let tooDeep = false;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    // Setting bit 5 folds the square brackets onto the curly ones.
    const bracket = code | 0x20;
    if (code === QUOTE) at = endOfString(text, at);
    else if (bracket === 0x7b) {
      if (++depth > max) tooDeep = true;
      if (depth === 2 && envelope.length < 4096) envelope += `${text.slice(copiedTo, at)}null`;
    } else if (bracket === 0x7d && --depth === 1) copiedTo = at + 1;
  }
  return tooDeep ? envelope + (depth ? '' : text.slice(copiedTo)) : undefined;
}

/** Roughly the memory that JSON text takes once parsed, which for `[{},{},…]` is many times its size. */
export function parsedBytes(text: string): number {
  let values = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) at = endOfString(text, at);
    else if (code === COMMA || (code | 0x20) === 0x7b) values++;
  }
  return text.length + VALUE_BYTES * values;
}

export const isId = (id: unknown): id is JsonRpcId =>
  typeof id === 'string' || typeof id === 'number';

export function errorFrame(
  id: JsonRpcId | null,
  { code, message, data }: JsonRpcErrorPayload,
): string {
  return JSON.stringify({ jsonrpc: '2.0', id, error: { code, message, data } });
}

export const frameTooLarge = (settings: Settings): TesseronError =>
  limitError('The frame size is too large', 'maxFrameBytes', settings);

/** How many frames are refused on one socket before it is closed. Each refusal costs time. */
export const MAX_REFUSALS = 1000;
export const TOO_MANY_REFUSALS = `Too many refused frames: the limit is ${MAX_REFUSALS}.`;

const NOT_JSON = errorFrame(null, {
  code: TesseronErrorCode.ParseError,
  message: 'The frame is not JSON. Send one JSON-RPC message in each text frame.',
});

/** Hands one frame from an app to the dispatcher, or refuses it. Resolves once it is answered. */
export function receiveFrame(
  frame: string,
  peer: JsonRpcDispatcher,
  reply: (frame: string) => void,
  settings: Settings,
): Promise<void> | void {
  const envelope = envelopeIfTooDeep(frame, settings.maxNesting);
  const message = parseJson(envelope ?? frame);
  if (envelope === undefined)
    return message === undefined ? reply(NOT_JSON) : peer.receive(message);
  const error = limitError("The app's JSON nesting is too deep", 'maxNesting', settings);
  const { id, method } = isRecord(message) ? message : ({} as Record<string, unknown>);
  const hasId = isId(id);
  // An answer that is too deep fails the call that waits for it.
  if (hasId && method === undefined) return peer.receive({ jsonrpc: '2.0', id, error });
  return reply(errorFrame(hasId ? id : null, error));
}
