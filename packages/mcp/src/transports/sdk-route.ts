import type {
  JSONRPCMessage,
  JSONRPCRequest,
  Server,
  Transport,
} from '@modelcontextprotocol/server';
import { serveStdio } from '@modelcontextprotocol/server/stdio';
import { fireAndForget } from '../helpers/fire-and-forget.js';
import type { Era } from '../mcp/clients/client.js';
import { type Subscriber, subscriberOf } from '../mcp/notifications/subscribers.js';
import { withLegacyNotFoundCode } from '../mcp/resources/not-found.js';
import { type AcceptedClient, createMcpServer, type McpFeatures } from '../mcp/server.js';
import type { Watch } from '../pairing/subscriptions.js';
import { refusalOf, withUsableAnswer } from './unusable-messages.js';

/** The MCP SDK on a long-lived transport. It is handed each message, and sends for itself. */
export class SdkRoute {
  /** The SDK answers `subscriptions/listen` itself, and does not say which URIs are wanted. */
  readonly #listens = new Map<unknown, Watch>();
  readonly #sdkSide: Transport;
  readonly #served: { close(): Promise<void> };
  #era: Era | undefined;
  #modern: Subscriber | undefined;
  /** The server is made on the first message, which may itself be a listen. */
  readonly #listener = { resourceUpdated: (uri: string) => this.#modern?.resourceUpdated(uri) };

  constructor(
    private readonly features: McpFeatures,
    private readonly transport: Transport,
    private readonly onAccepted?: (accepted: AcceptedClient) => void,
  ) {
    this.#sdkSide = {
      start: async () => {},
      send: (message, options) => {
        // A reply to a listen is its refusal or its end.
        if (!('method' in message)) this.#endListen(message.id);
        return transport.send(
          this.#era === 'legacy' ? withLegacyNotFoundCode(message) : message,
          options,
        );
      },
      close: () => transport.close(),
    };
    this.#served = serveStdio(({ era }) => this.#createServer(era), {
      transport: this.#sdkSide,
      onerror: (error) => features.log.debug(`MCP: ${error.message}`),
    });
  }

  receive(message: JSONRPCMessage): void {
    const { method, id, params } = message as Partial<JSONRPCRequest>;
    const deliver = (): void => this.#sdkSide.onmessage?.(withUsableAnswer(message));
    const refusal = refusalOf(message, this.#era);
    if (refusal) {
      fireAndForget(this.transport.send(refusal));
      return;
    }
    if (method === 'notifications/cancelled') this.#endListen(params?.requestId);
    if (method !== 'subscriptions/listen' || id === undefined) {
      deliver();
      return;
    }
    this.#endListen(id);
    const watch = this.features.watches.listen(params, this.#listener);
    this.#listens.set(id, watch);
    // Acknowledged only once the app is watching, so that no later change is missed.
    void watch.ready.then(() => this.#listens.get(id) === watch && deliver());
  }

  transportClosed(): void {
    for (const id of this.#listens.keys()) this.#endListen(id);
    this.#sdkSide.onclose?.();
  }

  close(): Promise<void> {
    return this.#served.close();
  }

  #createServer(era: Era): Server {
    const server = createMcpServer(this.features, era, this.onAccepted);
    this.#era = era;
    if (era === 'modern') {
      this.#modern = subscriberOf(server);
      server.onclose = this.features.subscribers.add(this.#modern);
    }
    return server;
  }

  #endListen(id: unknown): void {
    this.#listens.get(id)?.stop();
    this.#listens.delete(id);
  }
}
