import type { Transport } from '@modelcontextprotocol/server';
import { Hub } from './agent-state.js';
import { createLogger, type LogSink } from './helpers/log.js';
import { settingsFromOptions } from './settings/resolve.js';
import type { Settings } from './settings/table.js';
import { type McpConnection, serveConnection } from './transports/connection.js';
import type { HttpEndpoint } from './transports/http/endpoint.js';

/** Every setting, by its flag's name in camel case. */
export type GatewayOptions = Partial<Settings> & {
  /** Takes the log in place of stderr. */
  onLog?: LogSink;
};

/** One agent's gateway. */
export interface Gateway {
  /** The port that apps dial, which matters when the option was 0. */
  readonly port: number;
  /** Serves MCP on a transport of the MCP SDK, to a client of either era. */
  connect(transport: Transport): Promise<void>;
  /** Serves MCP over HTTP, with the inspector. */
  serveHttp(): Promise<Omit<HttpEndpoint, 'close'>>;
  /** Tells paired apps, frees the ports and leaves nothing running. */
  close(): Promise<void>;
}

/** Does not wait for the port, so that the agent's first request is answered sooner. */
export function gatewayAround(hub: Hub): Gateway {
  const served: McpConnection[] = [];
  let closing: Promise<void> | undefined;
  return {
    get port() {
      return hub.election.port;
    },
    async connect(transport) {
      served.push(await serveConnection(hub, transport));
    },
    async serveHttp() {
      const { openEndpoint } = await import('./transports/http/endpoint.js');
      const endpoint = await openEndpoint(hub);
      served.push(endpoint);
      return endpoint;
    },
    close() {
      // The hub goes first, so that calls in flight are answered before their connection closes.
      closing ??= hub.close().then(async () => {
        await Promise.all(served.map((each) => each.close()));
      });
      return closing;
    },
  };
}

/**
 * Starts a gateway in this process. It reads no flags and no environment variables.
 *
 * @example
 * const gateway = await createGateway({ port: 0, autoClaim: ['shop'] });
 * const [clientSide, gatewaySide] = InMemoryTransport.createLinkedPair();
 * await gateway.connect(gatewaySide);
 */
export async function createGateway({ onLog, ...options }: GatewayOptions = {}): Promise<Gateway> {
  const settings = settingsFromOptions(options);
  const hub = new Hub(settings, createLogger(settings.logLevel, onLog));
  await hub.election.settled();
  return gatewayAround(hub);
}
