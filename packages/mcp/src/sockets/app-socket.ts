import type { Duplex } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { TesseronErrorCode } from '@tesseron/core';
import { HEARTBEAT_MS } from '@tesseron/core/internal';
import type { WebSocket } from 'ws';
import { limitError } from '../helpers/limit-error.js';
import { corkForTick } from '../network/cork.js';
import type { SocketId } from '../protocol/app-sockets.js';
import { errorFrame, frameTooLarge } from '../protocol/frames.js';
import type { Settings } from '../settings/table.js';

/** Whoever has the socket now: the handshake before a claim, and an agent's channel after it. */
export interface SocketOwner {
  received(socket: AppSocket, frame: string): void;
  congested?(socket: AppSocket, congested: boolean): void;
  dropped(socket: AppSocket, cause: string): void;
  /** Settles once the frames so far have been dealt with, if that happens in another process. */
  caughtUp?(): Promise<unknown> | undefined;
}

export const POLICY_VIOLATION = 1008;

const CLOSE_WAIT_MS = 1000;
/** What a frame costs beside its text, in bytes, so that many tiny ones count too. */
const FRAME_OVERHEAD = 1024;
/** How much one app may send before the others get their turn. */
const TURN_BYTES = 256 * 1024;
const BINARY_REFUSAL = errorFrame(null, {
  code: TesseronErrorCode.ParseError,
  message: 'Binary frames are not understood. Send JSON in text frames.',
});
const HEARTBEAT = JSON.stringify({ jsonrpc: '2.0', method: 'tesseron/heartbeat' });
let lastId = 0;

/** One app's WebSocket, with back-pressure. It never looks inside a frame. */
export class AppSocket {
  readonly id: SocketId = ++lastId;
  owner: SocketOwner | undefined;
  /** The app says hello again when it is released. A 1.0 app is disconnected instead. */
  renews = false;
  closed = false;
  readonly #ws: WebSocket;
  readonly #stream: Duplex;
  readonly #settings: Settings;
  #held: string[] | undefined;
  #congested = false;
  #paused = false;
  #heartbeat: NodeJS.Timeout | undefined;
  /** Frames sent since the socket last had room. */
  #queued = 0;
  /** Once this is used up, nothing is read until the owner has caught up. */
  #turnLeft = TURN_BYTES;

  constructor(
    ws: WebSocket,
    stream: Duplex,
    readonly origin: string | undefined,
    settings: Settings,
    onError: (cause: string) => void,
  ) {
    this.#ws = ws;
    this.#stream = stream;
    this.#settings = settings;
    ws.on('message', (data: Buffer, isBinary) => {
      if (isBinary) this.send(BINARY_REFUSAL);
      else this.owner?.received(this, data.toString());
      this.#count(data.length);
    });
    ws.on('ping', (data) => {
      corkForTick(stream);
      // Pongs for an app that does not read would pile up.
      if (!stream.writableNeedDrain) ws.pong(data);
      this.#count(data.length);
    });
    ws.on('error', (error: NodeJS.ErrnoException) => {
      const cause =
        error.code === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH'
          ? frameTooLarge(settings).message
          : `${error.message}.`;
      onError(cause);
      this.close(cause);
    });
    // The app is away from the first sign of it, or a call would be lost on the closing socket.
    ws.on('closing', () => this.close(''));
    stream.on('end', () => this.close(''));
    ws.on('close', () => this.#drop(''));
    stream.on('drain', () => {
      this.#queued = 0;
      this.#setCongested(false);
    });
  }

  /** Sends after the welcome, if one is being prepared. */
  send(frame: string): void {
    if (this.#held) this.#held.push(frame);
    else this.sendNow(frame);
  }

  sendNow(frame: string): void {
    if (this.closed) return;
    corkForTick(this.#stream);
    this.#ws.send(frame);
    if (!this.#stream.writableNeedDrain) return;
    const backlog = this.#ws.bufferedAmount;
    const { maxBacklogBytes, maxFrameBytes } = this.#settings;
    // The agent stops at the first sign. The rest is room for what was already on its way.
    if (backlog > 2 * (maxBacklogBytes + maxFrameBytes)) this.close('The app is not reading.');
    else if (backlog + ++this.#queued * FRAME_OVERHEAD > maxBacklogBytes) this.#setCongested(true);
  }

  hold(): void {
    this.#held ??= [];
  }

  flush(): void {
    const held = this.#held ?? [];
    this.#held = undefined;
    for (const frame of held) this.sendNow(frame);
  }

  setPaused(paused: boolean): void {
    this.#paused = paused;
    clearInterval(this.#heartbeat);
    // The app's pings go unread meanwhile, and it must not take that for a dead socket.
    if (paused && !this.closed) {
      this.#heartbeat = setInterval(() => this.send(HEARTBEAT), HEARTBEAT_MS).unref();
    }
    this.#applyPause();
  }

  /** Closes the socket if its handshake is late. The owner clears the timer. */
  startHandshakeDeadline(): NodeJS.Timeout {
    return setTimeout(() => {
      const { message } = limitError('No handshake in time', 'handshakeMs', this.#settings);
      this.close(message, POLICY_VIOLATION);
    }, this.#settings.handshakeMs);
  }

  close(cause: string, code = 1000): void {
    if (this.closed) return;
    this.#ws.close(code, cause.slice(0, 123));
    // A frozen app never completes the closing handshake.
    const timer = setTimeout(() => this.#ws.terminate(), CLOSE_WAIT_MS).unref();
    this.#ws.once('close', () => clearTimeout(timer));
    this.#drop(cause);
  }

  #count(bytes: number): void {
    if (this.#turnLeft <= 0) return;
    this.#turnLeft -= bytes + FRAME_OVERHEAD;
    if (this.#turnLeft > 0) return;
    this.#applyPause();
    const readOn = (): void => {
      this.#turnLeft = TURN_BYTES;
      this.#applyPause();
    };
    (this.owner?.caughtUp?.() ?? nextTurn()).then(readOn, readOn);
  }

  #applyPause(): void {
    // An app that does not read its replies gets no more of them.
    if (this.#paused || this.#congested || this.#turnLeft <= 0) this.#ws.pause();
    else this.#ws.resume();
  }

  #setCongested(congested: boolean): void {
    if (congested === this.#congested) return;
    this.#congested = congested;
    this.#applyPause();
    this.owner?.congested?.(this, congested);
  }

  #drop(cause: string): void {
    const { owner } = this;
    this.closed = true;
    clearInterval(this.#heartbeat);
    this.owner = undefined;
    owner?.dropped(this, cause);
  }
}
