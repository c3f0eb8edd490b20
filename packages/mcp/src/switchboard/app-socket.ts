import type { Duplex } from 'node:stream';
import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import type { WebSocket } from 'ws';
import { limitError } from '../limit-error.js';
import type { Settings } from '../settings/table.js';
import type { LineId } from './contract.js';
import { corkForTick } from './cork.js';
import { errorFrame } from './frames.js';

/** Whoever has the socket now: the reception before a claim, and a seat after it. */
export interface SocketOwner {
  received(socket: AppSocket, frame: string): void;
  congested?(socket: AppSocket, congested: boolean): void;
  dropped(socket: AppSocket, cause: string): void;
}

const CLOSE_WAIT_MS = 1000;
let lastLine = 0;

/** One app's WebSocket, with back-pressure. It never looks inside a frame. */
export class AppSocket {
  readonly line: LineId = ++lastLine;
  owner: SocketOwner | undefined;
  /** The app says hello again when it is released. A 1.0 app is hung up on instead. */
  renews = false;
  closed = false;
  readonly #ws: WebSocket;
  readonly #stream: Duplex;
  readonly #settings: Settings;
  #held: string[] | undefined;
  #congested = false;
  #paused = false;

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
    ws.on('message', (data, isBinary) => {
      if (!isBinary) return this.owner?.received(this, data.toString());
      const text = 'Binary frames are not understood. Send JSON in text frames.';
      this.send(errorFrame(null, new TesseronError(TesseronErrorCode.ParseError, text)));
    });
    ws.on('error', (error: NodeJS.ErrnoException) => {
      const cause =
        error.code === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH'
          ? limitError('The frame size is too large', 'maxFrameBytes', settings).message
          : `${error.message}.`;
      onError(cause);
      this.close(cause);
    });
    ws.on('close', () => this.#drop(''));
    stream.on('drain', () => this.#setCongested(false));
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
    const backlog = this.#ws.bufferedAmount;
    const { maxBacklogBytes, maxFrameBytes } = this.#settings;
    if (backlog <= maxBacklogBytes) return;
    // The agent stops at the first sign. The rest is room for what was already on its way.
    if (backlog > 2 * (maxBacklogBytes + maxFrameBytes)) this.close('The app is not reading.');
    else if (this.#stream.writableNeedDrain) this.#setCongested(true);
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
    // An app that does not read its replies gets no more of them.
    if (paused || this.#congested) this.#ws.pause();
    else this.#ws.resume();
  }

  close(cause: string, code = 1000): void {
    if (this.closed) return;
    this.#ws.close(code, cause.slice(0, 123));
    // A frozen app never completes the closing handshake.
    const timer = setTimeout(() => this.#ws.terminate(), CLOSE_WAIT_MS).unref();
    this.#ws.once('close', () => clearTimeout(timer));
    this.#drop(cause);
  }

  #setCongested(congested: boolean): void {
    if (congested === this.#congested) return;
    this.#congested = congested;
    this.setPaused(this.#paused);
    this.owner?.congested?.(this, congested);
  }

  #drop(cause: string): void {
    const { owner } = this;
    this.closed = true;
    this.owner = undefined;
    owner?.dropped(this, cause);
  }
}
