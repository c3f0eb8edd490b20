import type { TesseronError } from '@tesseron/core';
import { invalidParams, messageOf, SocketTransport } from '@tesseron/core/internal';
import { type Block, explainFailure, findBlock } from './diagnosis.js';
import { watchPolicy } from './policy-violations.js';
import { noteOutcome } from './probe.js';

/**
 * A transport over the browser's `WebSocket`. It dials as soon as it is made.
 *
 * @example
 * await tesseron.connect(new BrowserWebSocketTransport('ws://localhost:7475'));
 */
export class BrowserWebSocketTransport extends SocketTransport {
  readonly #opened: Promise<void>;

  constructor(readonly url: string) {
    super(url, openSocket(url), () => explainFailure(url));
    const violatesPolicy = watchPolicy(url);
    this.#opened = super.ready().then(
      () => {
        void violatesPolicy();
        noteOutcome(url);
      },
      async (error: TesseronError) => {
        withBlock(error, url, findBlock(url, await violatesPolicy()));
        noteOutcome(url, error);
        throw error;
      },
    );
    // The failure belongs to whoever calls `ready()`, and nobody has to.
    this.#opened.catch(() => {});
  }

  override ready(): Promise<void> {
    return this.#opened;
  }
}

/** A known cause takes the place of the guesses. */
function withBlock(error: TesseronError, url: string, data: Block | undefined): TesseronError {
  const message = `WebSocket connection failed: ${url}. ${data?.advice}`;
  return Object.assign(error, data && { message, data });
}

function openSocket(url: string): WebSocket {
  try {
    return new WebSocket(url);
  } catch (cause) {
    // Browsers throw here for a bad URL, and for `ws:` from an https page.
    const error = invalidParams(`WebSocket connection failed: ${url}. ${messageOf(cause)}`);
    throw withBlock(error, url, findBlock(url));
  }
}
