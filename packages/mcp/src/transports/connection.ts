import type { Transport } from '@modelcontextprotocol/server';
import type { McpFeatures } from '../mcp/server.js';
import { DirectCalls } from './direct-calls.js';
import { SdkRoute } from './sdk-route.js';

export interface McpConnection {
  /** Resolves when the transport has closed, from either end. */
  readonly closed: Promise<void>;
  close(): Promise<void>;
}

/** Serves both eras on one long-lived transport, such as stdio. The first message decides which. */
export async function serveConnection(
  features: McpFeatures,
  transport: Transport,
): Promise<McpConnection> {
  const direct = new DirectCalls(features, transport);
  const sdk = new SdkRoute(features, transport, (accepted) => direct.trust(accepted));
  transport.onmessage = (message) => {
    if (!direct.take(message)) sdk.receive(message);
  };
  transport.onerror = (error) => features.log.debug(`MCP: ${error.message}`);
  const closed = new Promise<void>((resolve) => {
    transport.onclose = () => {
      direct.cancelAll();
      sdk.transportClosed();
      resolve();
    };
  });
  await transport.start();
  return { closed, close: () => sdk.close() };
}
