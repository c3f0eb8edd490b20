import type { Socket } from 'node:net';
import { JsonRpcDispatcher, parseJson } from '@tesseron/core/internal';
import { corkForTick } from '../../network/cork.js';
import type { SocketId } from '../../protocol/app-sockets.js';

const HEADER_BYTES = 8;
const CONTROL = 0;

/**
 * The wire between two gateways. Each packet is a length, a socket id and UTF-8 text. An app's
 * frames travel unparsed under their socket's id, and id 0 carries JSON-RPC for everything else.
 */
export class LinkChannel {
  readonly control = new JsonRpcDispatcher((message) =>
    this.send(CONTROL, JSON.stringify(message)),
  );
  onFrame: (socketId: SocketId, frame: string) => void = () => {};
  /** How many more bytes the peer may send. Few, until it has proved itself. */
  allowance = 1024;
  #chunks: Buffer[] = [];
  #buffered = 0;
  #needed = HEADER_BYTES;

  constructor(
    readonly socket: Socket,
    head: Buffer,
  ) {
    socket.setNoDelay(true);
    if (head.length) socket.unshift(head);
    socket.on('data', (chunk: Buffer) => this.#read(chunk));
    socket.on('error', () => socket.destroy());
    socket.on('end', () => socket.destroy());
    socket.on('close', () => this.control.close());
  }

  send(socketId: SocketId, text: string): void {
    if (!this.socket.writable) return;
    const length = Buffer.byteLength(text);
    const packet = Buffer.allocUnsafe(HEADER_BYTES + length);
    packet.writeUInt32BE(length, 0);
    packet.writeUInt32BE(socketId, 4);
    packet.write(text, HEADER_BYTES);
    corkForTick(this.socket);
    this.socket.write(packet);
  }

  /** A function whose calls are made on the target that the peer gave to `receiveForwarded`. */
  forward(method: string): (...args: unknown[]) => void {
    return (...args) => void this.control.notify(method, args);
  }

  receiveForwarded<Method extends string>(
    target: Record<NoInfer<Method>, (...args: never[]) => unknown>,
    methods: Method[],
  ): void {
    for (const method of methods) {
      this.control.onNotification(method, (args: never[]) => target[method](...args));
    }
  }

  #read(chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#buffered += chunk.length;
    if (this.#buffered < this.#needed) return;
    const bytes = this.#chunks.length === 1 ? chunk : Buffer.concat(this.#chunks);
    let at = 0;
    this.#needed = HEADER_BYTES;
    while (bytes.length - at >= HEADER_BYTES && !this.socket.destroyed) {
      const length = bytes.readUInt32BE(at);
      if (HEADER_BYTES + length > this.allowance) return void this.socket.destroy();
      const end = at + HEADER_BYTES + length;
      if (end > bytes.length) {
        this.#needed = end - at;
        break;
      }
      const socketId = bytes.readUInt32BE(at + 4);
      const text = bytes.toString('utf8', at + HEADER_BYTES, end);
      this.allowance -= end - at;
      at = end;
      if (socketId === CONTROL) void this.control.receive(parseJson(text));
      else this.onFrame(socketId, text);
    }
    this.#buffered = bytes.length - at;
    this.#chunks = this.#buffered ? [bytes.subarray(at)] : [];
  }
}
