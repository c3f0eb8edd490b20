import { MAX_BACKLOG_BYTES } from '../protocol/constants.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import { errorFromPayload, TransportClosedError } from '../protocol/errors.js';
import { parseJson, toJsonText } from '../protocol/json.js';
import type { TextTransport } from './transport.js';

/** The part of the WebSocket interface that browsers and `ws` share. */
interface Socket {
  readonly bufferedAmount: number;
  send(text: string): void;
  close(code?: number, reason?: string): void;
  addEventListener(type: 'open', listener: () => void): void;
  addEventListener(type: 'error', listener: (event: unknown) => void): void;
  addEventListener(type: 'message', listener: (event: { data: unknown }) => void): void;
  addEventListener(type: 'close', listener: (event: { reason: string }) => void): void;
}

/** One JSON message in each text frame. Other frames are dropped. */
export class SocketTransport implements TextTransport {
  readonly takesText = true;
  readonly #socket: Socket;
  readonly #opened: Promise<void>;

  /** @param explain Says why the socket probably failed to open, and what to do. */
  constructor(url: string, socket: Socket, explain: (event: unknown) => string) {
    this.#socket = socket;
    this.#opened = new Promise((resolve, reject) => {
      const fail = (event: unknown): void => {
        const message = `WebSocket connection failed: ${url}. ${explain(event)}`;
        reject(errorFromPayload({ code: TesseronErrorCode.TransportClosed, message }));
      };
      socket.addEventListener('open', () => resolve());
      socket.addEventListener('error', fail);
      socket.addEventListener('close', fail);
    });
    // The failure belongs to whoever calls `ready()`, and nobody has to.
    this.#opened.catch(() => {});
  }

  ready(): Promise<void> {
    return this.#opened;
  }

  send(message: unknown, text: string = toJsonText(message)): void {
    if (this.#socket.bufferedAmount > MAX_BACKLOG_BYTES) {
      throw new TransportClosedError('The gateway is not reading.');
    }
    this.#socket.send(text);
  }

  onMessage(handler: (message: unknown) => void): void {
    this.#socket.addEventListener('message', ({ data }) => {
      const message = typeof data === 'string' ? parseJson(data) : undefined;
      if (message !== undefined) handler(message);
    });
  }

  onClose(handler: (reason?: string) => void): void {
    this.#socket.addEventListener('close', (event) => handler(event?.reason || undefined));
  }

  close(reason?: string): void {
    // A close frame holds 123 bytes of reason, at up to three a character. More would throw.
    this.#socket.close(1000, reason?.slice(0, 41));
  }
}
