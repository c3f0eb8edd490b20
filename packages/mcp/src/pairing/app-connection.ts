import { type TesseronError, TransportClosedError } from '@tesseron/core';
import { JsonRpcDispatcher } from '@tesseron/core/internal';
import type { AppSockets, SocketId } from '../protocol/app-sockets.js';
import {
  errorFrame,
  frameTooLarge,
  MAX_REFUSALS,
  receiveFrame,
  TOO_MANY_REFUSALS,
} from '../protocol/frames.js';
import type { Settings } from '../settings/table.js';

/** The JSON-RPC conversation on one of an app's sockets. */
export class AppConnection {
  readonly peer: JsonRpcDispatcher;
  /** The app is not reading, so nothing more should be asked of it. */
  congested = false;
  /** Until the app has sent something, a request that fails has failed on this side. */
  heardFrom = false;
  readonly #sockets: AppSockets;
  readonly #settings: Settings;
  #refusals = 0;

  constructor(
    readonly id: SocketId,
    /** What the app said that it understands. A reload may bring another version of the SDK. */
    readonly extensions: readonly string[],
    sockets: AppSockets,
    settings: Settings,
  ) {
    this.#sockets = sockets;
    this.#settings = settings;
    this.peer = new JsonRpcDispatcher(
      (message) => {
        const frame = JSON.stringify(message);
        const max = settings.maxFrameBytes;
        if (frame.length * 3 > max && Buffer.byteLength(frame) > max) throw frameTooLarge(settings);
        if ('error' in message && message.id === null) this.#refuse(frame);
        else sockets.send(id, frame);
      },
      () => this.close(),
    );
  }

  receive(frame: string): void {
    // Over a link, more arrives after the close.
    if (this.#refusals > MAX_REFUSALS) return;
    this.heardFrom = true;
    void receiveFrame(frame, this.peer, this.#refuse, this.#settings);
  }

  /** Tells the app of a mistake in a notification, which has no id to answer. */
  refuse(error: TesseronError): void {
    this.#refuse(errorFrame(null, error));
  }

  close(reason = 'The gateway closed this socket.'): void {
    this.#sockets.close(this.id, reason);
  }

  /** Fails what is pending, once the socket has gone. */
  dispose(): void {
    this.peer.close(new TransportClosedError());
  }

  readonly #refuse = (frame: string): void => {
    try {
      if (++this.#refusals > MAX_REFUSALS) this.close(TOO_MANY_REFUSALS);
      else this.#sockets.send(this.id, frame);
    } catch {
      this.close();
    }
  };
}
