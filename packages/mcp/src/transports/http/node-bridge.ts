import type { IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { ReadableStream } from 'node:stream/web';
import { isJsonContentType } from '@modelcontextprotocol/server';
import { TesseronErrorCode } from '@tesseron/core';
import { parseJson } from '@tesseron/core/internal';
import { limitError } from '../../helpers/limit-error.js';
import type { Settings } from '../../settings/table.js';
import { Problem } from './problem.js';

// The MCP SDK speaks `Request` and `Response`. These carry them over Node's HTTP, within bounds.

function readBody(incoming: IncomingMessage, settings: Settings): Promise<string> {
  return new Promise((resolve, reject) => {
    let chunks: Buffer[] = [];
    let bytes = 0;
    const refuseOver = (size: number): boolean => {
      if (!(size > settings.maxMessageBytes)) return false;
      // The rest is read and dropped, or the client would see a reset in place of the refusal.
      chunks = [];
      reject(
        new Problem(413, limitError('The body is too large', 'maxMessageBytes', settings).message),
      );
      return true;
    };
    const declaredTooLarge = refuseOver(Number(incoming.headers['content-length']));
    incoming.on('data', (chunk: Buffer) => {
      bytes += chunk.length;
      if (!declaredTooLarge && !refuseOver(bytes)) chunks.push(chunk);
    });
    // A decoder, because it drops a byte-order mark.
    incoming.on('end', () => resolve(new TextDecoder().decode(Buffer.concat(chunks))));
    incoming.on('error', () => reject(new Problem(400, 'The body was cut off. Send it again.')));
  });
}

/** Without the body, which the SDK is handed already parsed. Its signal aborts when the response ends. */
export function toRequest(incoming: IncomingMessage, outgoing: ServerResponse, url: URL): Request {
  const controller = new AbortController();
  outgoing.once('close', () => controller.abort());
  if (outgoing.closed) controller.abort();
  const headers = Object.entries(incoming.headers).map(([name, value]): [string, string] => [
    name,
    `${value}`,
  ]);
  return requestWith(controller.signal, url, { method: incoming.method, headers });
}

export function requestWith(signal: AbortSignal, url: URL, init: RequestInit): Request {
  // Set directly: a signal passed as an option is followed only weakly, and can be collected.
  return Object.defineProperty(new Request(url, init), 'signal', { value: signal });
}

/** The JSON of a POST to an MCP endpoint, or the answer that refuses it. */
export async function readMessage(
  incoming: IncomingMessage,
  settings: Settings,
): Promise<{ text: string; body: unknown } | Response> {
  if (!isJsonContentType(incoming.headers['content-type'] ?? null)) {
    throw new Problem(415, 'Send the body as application/json.');
  }
  const text = await readBody(incoming, settings);
  const body = parseJson(text);
  if (body !== undefined) return { text, body };
  const error = { code: TesseronErrorCode.ParseError, message: 'The body is not JSON.' };
  return Response.json({ jsonrpc: '2.0', id: null, error }, { status: 400 });
}

/** @param firstEvent Goes out in one write with an event stream's headers. */
export async function writeResponse(
  response: Response,
  outgoing: ServerResponse,
  maxBacklogBytes: number,
  firstEvent?: string,
): Promise<void> {
  outgoing.writeHead(response.status, Object.fromEntries(response.headers));
  if (response.body && response.headers.has('content-disposition')) {
    // A download is read only as fast as the client takes it.
    return pipeline(Readable.fromWeb(response.body as ReadableStream), outgoing);
  }
  const reader = response.body?.getReader();
  if (reader) {
    const cancel = (): void => void reader.cancel().catch(() => {});
    outgoing.once('close', cancel);
    if (outgoing.closed) cancel();
    if (response.headers.get('content-type') === 'text/event-stream') {
      if (firstEvent) outgoing.write(firstEvent);
      else outgoing.flushHeaders();
    }
    // Read eagerly: the SDK's streams queue without limit, so the bound has to be kept here.
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      if (outgoing.writableLength > maxBacklogBytes) return void outgoing.destroy();
      outgoing.write(next.value);
    }
  }
  outgoing.end();
}
