import { NodeWebSocketTransport, TesseronClient, type WelcomeResult } from '@tesseron/server';

/** A real client that keeps reconnecting, over a network that can be taken away. */
export class FlakyApp extends TesseronClient {
  #transport: NodeWebSocketTransport | undefined;
  #offline = false;

  start(url: string): Promise<WelcomeResult> {
    const open = (): NodeWebSocketTransport => {
      if (this.#offline) throw new Error('The app is offline.');
      this.#transport = new NodeWebSocketTransport(url);
      return this.#transport;
    };
    return this.dial(url, open, { reconnect: true });
  }

  /** Closes the socket with no goodbye. The app dials again at once. */
  drop(): void {
    this.#transport?.close();
  }

  goOffline(): void {
    this.#offline = true;
    this.drop();
  }

  goOnline(): void {
    this.#offline = false;
    this.reconnectNow();
  }
}
