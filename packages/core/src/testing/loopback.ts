import { TransportClosedError } from '../protocol/errors.js';
import { toJsonText } from '../protocol/json.js';
import type { Transport } from '../rpc/transport.js';

interface End {
  onMessage: ((message: unknown) => void)[];
  onClose: ((reason?: string) => void)[];
}

// Not `queueMicrotask`, which Jest's fake timers hold back.
const soon = (work: () => void): void => void Promise.resolve().then(work);

/**
 * Two linked transports. Messages arrive in order as JSON copies, and closing one closes both.
 *
 * @example
 * const [appSide, gatewaySide] = createLoopbackPair();
 */
export function createLoopbackPair(): [Transport, Transport] {
  const ends: [End, End] = [
    { onMessage: [], onClose: [] },
    { onMessage: [], onClose: [] },
  ];
  let closed = false;

  const link = (own: End, other: End): Transport => ({
    send(message) {
      if (closed) throw new TransportClosedError();
      const text = toJsonText(message);
      soon(() => {
        for (const handler of other.onMessage) handler(JSON.parse(text));
      });
    },
    onMessage: (handler) => void own.onMessage.push(handler),
    onClose: (handler) => void own.onClose.push(handler),
    close(reason) {
      if (closed) return;
      closed = true;
      // Queued behind what was already sent, as on a socket.
      soon(() => {
        for (const handler of ends.flatMap((end) => end.onClose)) handler(reason);
      });
    },
  });

  return [link(ends[0], ends[1]), link(ends[1], ends[0])];
}
