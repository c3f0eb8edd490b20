import { randomUUID } from 'node:crypto';
import {
  type ConnectOptions,
  type RememberStore,
  TesseronClient,
  type Transport,
  type WelcomeResult,
} from '@tesseron/core';
import {
  DEFAULT_GATEWAY_URL,
  recogniseAcrossCopies,
  sharedAcrossCopies,
} from '@tesseron/core/internal';
import { watchPort } from './port-watch.js';
import { fileStore } from './remember-store.js';
import { NodeWebSocketTransport } from './transport.js';

/**
 * A client for Node processes.
 *
 * @example
 * const client = new ServerTesseronClient().app({ id: 'jobs', name: 'Job queue' });
 * const { claimCode } = await client.connect(undefined, { reconnect: true });
 */
export class ServerTesseronClient extends TesseronClient {
  readonly #instance = randomUUID();

  override connect(
    target: Transport | string = DEFAULT_GATEWAY_URL,
    options?: ConnectOptions,
  ): Promise<WelcomeResult> {
    return typeof target === 'string'
      ? this.dial(target, () => new NodeWebSocketTransport(target), options, {
          watchPort: (report) => watchPort(target, report),
          place: () => ({ instance: this.#instance }),
        })
      : super.connect(target, options);
  }

  protected override rememberStore(key: string, isWanted: boolean): RememberStore | undefined {
    return isWanted ? fileStore(key) : undefined;
  }
}

recogniseAcrossCopies(ServerTesseronClient, 'ServerTesseronClient');

/** The ready client, one for the process however many bundles hold it. Most services need no other. */
export const tesseron: ServerTesseronClient = /* @__PURE__ */ sharedAcrossCopies(
  'server',
  () => new ServerTesseronClient(),
);
