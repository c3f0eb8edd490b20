import { invalidParams, messageOf, SocketTransport } from '@tesseron/core/internal';
import { explainFailure } from './diagnosis.js';

/**
 * A transport over the browser's `WebSocket`. It dials as soon as it is made.
 *
 * @example
 * await tesseron.connect(new BrowserWebSocketTransport('ws://localhost:7475'));
 */
export class BrowserWebSocketTransport extends SocketTransport {
  constructor(readonly url: string) {
    super(url, openSocket(url), () => explainFailure(url));
  }
}

function openSocket(url: string): WebSocket {
  try {
    return new WebSocket(url);
  } catch (cause) {
    // Browsers throw here for a bad URL, and for `ws:` from an https page.
    throw invalidParams(
      `WebSocket connection failed: ${url}. ${messageOf(cause)} ${explainFailure(url)}`,
    );
  }
}
