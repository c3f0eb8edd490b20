import type { Transport } from '@modelcontextprotocol/server';
import type { McpFeatures } from '../mcp/server.js';
import { DirectCalls } from './direct-calls.js';
import { SdkRoute } from './sdk-route.js';

export interface McpConnection {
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
  transport.onclose = () => {
    direct.cancelAll();
    sdk.transportClosed();
  };
  await transport.start();
  return sdk;
}
