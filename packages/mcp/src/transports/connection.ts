import type { JSONRPCMessage, Server, Transport } from '@modelcontextprotocol/server';
import { serveStdio } from '@modelcontextprotocol/server/stdio';
import { fireAndForget } from '../helpers/fire-and-forget.js';
import { type Subscriber, subscriberOf } from '../mcp/notifications/subscribers.js';
import { createMcpServer, type McpFeatures } from '../mcp/server.js';
import type { Watch } from '../pairing/subscriptions.js';

export interface McpConnection {
  close(): Promise<void>;
}

/** Serves both eras on one long-lived transport, such as stdio. The first message decides which. */
export async function serveConnection(
  features: McpFeatures,
  transport: Transport,
): Promise<McpConnection> {
  // The same transport for the SDK, less `start`, which has happened by the time that it gets it.
  const started: Transport = {
    start: async () => {},
    send: (message, options) => transport.send(message, options),
    close: () => transport.close(),
  };
  let served: McpConnection | undefined;
  transport.onmessage = (message, extra) => {
    served ??= isPlainInitialize(message)
      ? serveLegacy(features, started)
      : serveEitherEra(features, started);
    started.onmessage?.(message, extra);
  };
  transport.onclose = () => started.onclose?.();
  transport.onerror = (error) => started.onerror?.(error);
  await transport.start();
  return { close: () => (served ?? transport).close() };
}

const isPlainInitialize = (message: JSONRPCMessage): boolean =>
  'method' in message && message.method === 'initialize' && !message.params?._meta;

/** With the era known, `serveStdio` would only check each message once more on its way through. */
function serveLegacy(features: McpFeatures, transport: Transport): McpConnection {
  const server = createMcpServer(features, 'legacy');
  fireAndForget(server.connect(transport));
  return server;
}

function serveEitherEra(features: McpFeatures, transport: Transport): McpConnection {
  const listens = new Map<unknown, Watch>();
  let modern: Subscriber | undefined;

  const createModern = (): Server => {
    const server = createMcpServer(features, 'modern');
    const subscriber = subscriberOf(server);
    const leave = features.subscribers.add(subscriber);
    modern = subscriber;
    server.onclose = () => {
      leave();
      for (const id of listens.keys()) endListen(id);
    };
    return server;
  };
  const endListen = (id: unknown): void => {
    listens.get(id)?.stop();
    listens.delete(id);
  };
  // The server is made on the first message, which may itself be a listen.
  const listener: Subscriber = {
    era: 'modern',
    listChanged: () => {},
    resourceUpdated: (uri) => modern?.resourceUpdated(uri),
  };

  const handle = serveStdio(
    ({ era }) => (era === 'modern' ? createModern() : createMcpServer(features, era)),
    { transport, onerror: (error) => features.log.debug(`MCP: ${error.message}`) },
  );

  // The SDK answers `subscriptions/listen` itself, and does not say which URIs are wanted.
  const deliver = transport.onmessage;
  transport.onmessage = (message: JSONRPCMessage) => {
    if (!('method' in message)) return deliver?.(message);
    if (message.method === 'notifications/cancelled') endListen(message.params?.requestId);
    if (message.method !== 'subscriptions/listen' || !('id' in message)) return deliver?.(message);
    endListen(message.id);
    const watch = features.watches.listen(message.params, listener);
    listens.set(message.id, watch);
    // Acknowledged only once the app is watching, so that no later change is missed.
    void watch.ready.then(() => listens.get(message.id) === watch && deliver?.(message));
  };
  // A reply to a listen is its refusal or its end.
  const send = transport.send.bind(transport);
  transport.send = (message, options) => {
    if (listens.size && !('method' in message)) endListen(message.id);
    return send(message, options);
  };
  return handle;
}
