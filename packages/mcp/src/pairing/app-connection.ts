import { type TesseronError, TransportClosedError } from '@tesseron/core';
import { JsonRpcDispatcher } from '@tesseron/core/internal';
import type { LineId, Switchboard } from '../protocol/app-sockets.js';
import {
  errorFrame,
  frameTooLarge,
  MAX_REFUSALS,
  receiveFrame,
  TOO_MANY_REFUSALS,
} from '../protocol/frames.js';
import type { Settings } from '../settings/table.js';

/** The JSON-RPC conversation on one of an app's sockets. */
export class Line {
  readonly peer: JsonRpcDispatcher;
  /** The app is not reading, so nothing more should be asked of it. */
  congested = false;
  /** Until the app has sent something, a request that fails has failed on this side. */
  heardFrom = false;
  readonly #switchboard: Switchboard;
  readonly #settings: Settings;
  #refusals = 0;

  constructor(
    readonly id: LineId,
    switchboard: Switchboard,
    settings: Settings,
  ) {
    this.#switchboard = switchboard;
    this.#settings = settings;
    this.peer = new JsonRpcDispatcher(
      (message) => {
        const frame = JSON.stringify(message);
        const max = settings.maxFrameBytes;
        if (frame.length * 3 > max && Buffer.byteLength(frame) > max) throw frameTooLarge(settings);
        if ('error' in message && message.id === null) this.#refuse(frame);
        else switchboard.send(id, frame);
      },
      () => this.hangUp(),
    );
  }

  receive(frame: string): void {
    // Over a link, more arrives after the hang-up.
    if (this.#refusals > MAX_REFUSALS) return;
    this.heardFrom = true;
    void receiveFrame(frame, this.peer, this.#refuse, this.#settings);
  }

  /** Tells the app of a mistake in a notification, which has no id to answer. */
  refuse(error: TesseronError): void {
    this.#refuse(errorFrame(null, error));
  }

  hangUp(reason = 'The gateway closed this socket.'): void {
    this.#switchboard.hangUp(this.id, reason);
  }

  close(): void {
    this.peer.close(new TransportClosedError());
  }

  readonly #refuse = (frame: string): void => {
    try {
      if (++this.#refusals > MAX_REFUSALS) this.hangUp(TOO_MANY_REFUSALS);
      else this.#switchboard.send(this.id, frame);
    } catch {
      this.hangUp();
    }
  };
}
