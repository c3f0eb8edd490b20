import type { Readable, Writable } from 'node:stream';
import type { JSONRPCMessage, JSONRPCRequest, Transport } from '@modelcontextprotocol/server';
import { TesseronErrorCode } from '@tesseron/core';
import { isRecord, type JsonRpcId, parseJson, toTesseronError } from '@tesseron/core/internal';
import { limitError } from '../../helpers/limit-error.js';
import { corkForTick } from '../../network/cork.js';
import { errorFrame, isId } from '../../protocol/frames.js';
import type { Settings } from '../../settings/table.js';
import { Batches } from './batches.js';
import { inSlices } from './in-slices.js';
import { LineReader } from './line-reader.js';

const ID = String.raw`"id"\s*:\s*(-?\d+|"[^"\\]*")`;
const LEADING_ID = new RegExp(String.raw`^\s*\{[^{[]*?${ID}`);
const TRAILING_ID = new RegExp(String.raw`${ID}[^}\]]*\}\s*$`);
const SENT = Promise.resolve();

/** The SDK checks the rest, but drops a request that fails here and leaves its sender waiting. */
function isEnvelope(message: unknown): message is JSONRPCMessage {
  if (!isRecord(message) || message.jsonrpc !== '2.0') return false;
  const { method, params = {} } = message;
  if (method === undefined) return 'result' in message || 'error' in message;
  return typeof method === 'string' && isRecord(params);
}

const isBatch = (message: unknown): message is JSONRPCMessage[] =>
  Array.isArray(message) && message.length > 0 && message.every(isEnvelope);

const isRequest = (message: JSONRPCMessage): message is JSONRPCRequest =>
  'method' in message && 'id' in message;

/**
 * MCP on a pair of streams. Unlike the SDK's, it answers an oversized or malformed line and goes
 * on, takes batches, joins a tick's writes, and stops reading while the agent does not read.
 */
export class StdioTransport implements Transport {
  onmessage?: Transport['onmessage'];
  onclose?: Transport['onclose'];
  onerror?: Transport['onerror'];
  readonly #input: Readable;
  readonly #output: Writable;
  readonly #settings: Settings;
  readonly #batches: Batches;
  readonly #onBackedUp: (backedUp: boolean) => void;

  constructor(
    input: Readable,
    output: Writable,
    settings: Settings,
    onBackedUp: (backedUp: boolean) => void,
  ) {
    this.#input = input;
    this.#output = output;
    this.#settings = settings;
    this.#batches = new Batches((line) => this.#write(line), settings.maxMessageBytes);
    this.#onBackedUp = onBackedUp;
  }

  async start(): Promise<void> {
    const reader = new LineReader(
      this.#settings.maxMessageBytes,
      inSlices((line) => this.#receive(line)),
      (head, tail) => this.#refuseOversized(head, tail),
    );
    this.#input.on('data', (chunk: Buffer) => reader.push(chunk));
    this.#output.on('drain', () => {
      if (!this.#input.isPaused()) return;
      this.#input.resume();
      this.#onBackedUp(false);
    });
  }

  send(message: JSONRPCMessage): Promise<void> {
    const line = JSON.stringify(message);
    if ('method' in message) this.#write(line);
    else this.#reply(message.id, line);
    return SENT;
  }

  async close(): Promise<void> {
    this.#input.destroy();
    this.onclose?.();
  }

  #reply(id: unknown, line: string): void {
    if (!this.#batches.settle(id, line)) this.#write(line);
  }

  #write(line: string): void {
    const output = this.#output;
    if (!output.writable) return;
    corkForTick(output);
    if (output.write(`${line}\n`) || output.writableLength <= this.#settings.maxBacklogBytes)
      return;
    if (this.#input.isPaused()) return;
    this.#input.pause();
    this.#onBackedUp(true);
  }

  #receive(line: string): void {
    const message = parseJson(line);
    if (isEnvelope(message)) {
      this.#deliver(message);
    } else if (isBatch(message)) {
      this.#batches.open(message.flatMap((each) => (isRequest(each) ? [each.id] : [])));
      for (const each of message) this.#deliver(each);
    } else if (line.trim()) {
      const code = TesseronErrorCode[message === undefined ? 'ParseError' : 'InvalidRequest'];
      const id = isRecord(message) && 'method' in message ? message.id : null;
      const text = 'Send one JSON-RPC 2.0 object on each line, with its params in an object.';
      this.#write(errorFrame(isId(id) ? id : null, { code, message: text }));
    }
  }

  /** Other agents' apps may pass through this process, so no line may end it. */
  #deliver(message: JSONRPCMessage): void {
    if ('method' in message && message.method === 'notifications/cancelled') {
      this.#batches.settle(message.params?.requestId);
    }
    try {
      this.onmessage?.(message);
    } catch (thrown) {
      const error = toTesseronError(thrown, TesseronErrorCode.InternalError);
      this.onerror?.(error);
      if (isRequest(message)) this.#reply(message.id, errorFrame(message.id, error));
    }
  }

  #refuseOversized(head: string, tail: string): void {
    const found = LEADING_ID.exec(head) ?? TRAILING_ID.exec(tail);
    const id = (parseJson(found?.[1] ?? '') ?? null) as JsonRpcId | null;
    const refusal = errorFrame(
      id,
      limitError('The message is too large', 'maxMessageBytes', this.#settings),
    );
    // An oversized answer to one of our questions fails that question.
    if (/^\s*\{[^{[]*"(result|error)"\s*:/.test(head)) this.#receive(refusal);
    else this.#write(refusal);
  }
}
