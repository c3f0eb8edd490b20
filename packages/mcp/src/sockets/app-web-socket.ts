import { WebSocket } from 'ws';

const MESSAGE_TOO_BIG = 1009;

/**
 * `ws` closes by itself on a close frame or a bad one, and tells neither side much. This kind emits
 * `closing` when that starts, and gives a reason for refusing an oversized frame.
 */
export function appWebSocket(tooBig: string): typeof WebSocket {
  return class extends WebSocket {
    override close(code?: number, reason?: string | Buffer): void {
      // Later, so that an `error` with the cause comes first.
      if (this.readyState === WebSocket.OPEN) process.nextTick(() => this.emit('closing'));
      super.close(code, reason ?? (code === MESSAGE_TOO_BIG ? tooBig : undefined));
    }
  } as typeof WebSocket;
}
