import {
  type ConnectOptions,
  TesseronClient,
  type Transport,
  type WelcomeResult,
} from '@tesseron/core';
import {
  DEFAULT_GATEWAY_URL,
  recogniseAcrossCopies,
  sharedAcrossCopies,
} from '@tesseron/core/internal';
import { NodeWebSocketTransport } from './transport.js';

/**
 * A client for Node processes.
 *
 * @example
 * const client = new ServerTesseronClient().app({ id: 'jobs', name: 'Job queue' });
 * const { claimCode } = await client.connect(undefined, { reconnect: true });
 */
export class ServerTesseronClient extends TesseronClient {
  override connect(
    target: Transport | string = DEFAULT_GATEWAY_URL,
    options?: ConnectOptions,
  ): Promise<WelcomeResult> {
    return typeof target === 'string'
      ? this.dial(target, () => new NodeWebSocketTransport(target), options)
      : super.connect(target, options);
  }
}

recogniseAcrossCopies(ServerTesseronClient, 'ServerTesseronClient');

/** The ready client, one for the process however many bundles hold it. Most services need no other. */
export const tesseron: ServerTesseronClient = /* @__PURE__ */ sharedAcrossCopies(
  'server',
  () => new ServerTesseronClient(),
);
