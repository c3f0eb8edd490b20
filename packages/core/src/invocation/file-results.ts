import { toBase64 } from '../content/encoding.js';
import { FILE_REFERENCE } from '../protocol/constants.js';
import { TransportClosedError } from '../protocol/errors.js';
import type { Invocation } from './invocation.js';
import { whileClockStops } from './questions.js';

let lastId = 0;

/**
 * A result's bytes as base64. Large ones go ahead of the result, a part at a time, so that neither
 * side holds them as text. The result then has only a reference.
 */
export function encodeOrSend(invocation: Invocation, blob: Blob): Promise<string> {
  const { caller } = invocation;
  const { invocationId, filePartBytes = Infinity } = caller;
  const { size, name } = blob as File;
  if (size <= filePartBytes) return toBase64(blob);
  const id = ++lastId;
  return whileClockStops(invocation, async (signal) => {
    for (let offset = 0; offset < size; offset += filePartBytes) {
      const data = await toBase64(blob.slice(offset, offset + filePartBytes));
      const part = { invocationId, id, name, size, offset, data };
      await caller.peer?.request('files/write', part, { signal });
    }
    return FILE_REFERENCE + id;
  }).catch((error) => {
    // The port is changing hands, and the next gateway will ask for the whole result.
    if (error instanceof TransportClosedError && !invocation.endedBy) return toBase64(blob);
    throw error;
  });
}
