import {
  type ConnectOptions,
  TesseronClient,
  type Transport,
  type WelcomeResult,
} from '@tesseron/core';
import { DEFAULT_GATEWAY_URL } from '@tesseron/core/internal';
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

const READY_CLIENT = Symbol.for('tesseron.server.client');

/** On `globalThis`, since a framework may bundle this package for each route, and again after an edit. */
function readyClient(): ServerTesseronClient {
  const shared = globalThis as { [READY_CLIENT]?: ServerTesseronClient };
  shared[READY_CLIENT] ??= new ServerTesseronClient();
  return shared[READY_CLIENT];
}

/** The ready client, one for the whole process. Most services need no other. */
export const tesseron: ServerTesseronClient = /* @__PURE__ */ readyClient();
