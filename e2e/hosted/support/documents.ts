import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { createServer, type Server } from 'node:https';
import type { AddressInfo } from 'node:net';
import type { Certificates } from './certificates.js';

/** An agent maker's site, on loopback, which serves Client ID Metadata Documents. */
export class Documents {
  /** How many connections it has been sent. */
  connections = 0;
  readonly requested: string[] = [];
  readonly #answers = new Map<string, (response: ServerResponse) => void>();
  readonly #server: Server;

  private constructor({ pem }: Certificates) {
    this.#server = createServer(pem, ({ url = '' }, response) => {
      this.requested.push(url);
      this.#answers.get(url)?.(response);
    }).on('connection', () => this.connections++);
  }

  static async start(certificates: Certificates): Promise<Documents> {
    const documents = new Documents(certificates);
    await once(documents.#server.listen(0, '127.0.0.1'), 'listening');
    return documents;
  }

  /** Gives a new URL, which is answered in this way. */
  answer(host: string, answer: (response: ServerResponse, url: string) => void): string {
    const path = `/client-${this.#answers.size}.json`;
    const url = `https://${host}:${(this.#server.address() as AddressInfo).port}${path}`;
    this.#answers.set(path, (response) => answer(response, url));
    return url;
  }

  /** Gives the client's id. */
  publish(metadata: object, host = '127.0.0.1'): string {
    return this.answer(host, (response, url) =>
      response.end(JSON.stringify({ client_id: url, ...metadata })),
    );
  }

  stop(): void {
    this.#server.close().closeAllConnections();
  }
}
