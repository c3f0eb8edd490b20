import {
  type ConnectOptions,
  type ResumeStore,
  TesseronClient,
  type Transport,
  type WelcomeResult,
} from '@tesseron/core';
import { DEFAULT_GATEWAY_URL } from '@tesseron/core/internal';
import { sessionStore } from './session-store.js';
import { BrowserWebSocketTransport } from './transport.js';

/**
 * A client for browser pages. Its pairing survives reloads.
 *
 * @example
 * const client = new WebTesseronClient().app({ id: 'notes', name: 'Notes' });
 * await client.connect(undefined, { reconnect: true });
 */
export class WebTesseronClient extends TesseronClient {
  constructor() {
    super();
    const retryIfShown = (): void => {
      if (document.visibilityState !== 'hidden') this.reconnectNow();
    };
    this.subscribe(({ status }) => {
      const method = status === 'reconnecting' ? 'addEventListener' : 'removeEventListener';
      globalThis.document?.[method]('visibilitychange', retryIfShown);
    });
  }

  override connect(
    target: Transport | string = DEFAULT_GATEWAY_URL,
    options?: ConnectOptions,
  ): Promise<WelcomeResult> {
    return typeof target === 'string'
      ? this.dial(target, () => new BrowserWebSocketTransport(target), options)
      : super.connect(target, options);
  }

  protected override resumeStore(key: string): ResumeStore {
    return sessionStore(key, this, super.resumeStore(key));
  }
}

/** The ready client. Most pages need no other. */
export const tesseron: WebTesseronClient = /* @__PURE__ */ new WebTesseronClient();
