import type { Server } from 'node:http';
import { join } from 'node:path';
import { createLogger, type Logger, type LogSink } from '@tesseron/mcp/internal';
import { EmbeddedEngine } from './engine/embedded-engine.js';
import type { Engine } from './engine/engine.js';
import { RedisEngine } from './engine/redis-engine.js';
import { createMetricsServer, createWebServer, listen } from './http/servers.js';
import { jsonToStdout } from './monitoring/json-log.js';
import { Metrics } from './monitoring/metrics.js';
import { startNode } from './node.js';
import { type Resolver, systemResolver } from './oauth/client-documents.js';
import {
  checkTogether,
  completed,
  folderOf,
  type GivenSettings,
  portOf,
  reader,
} from './settings/settings.js';

/** Every setting, by its flag's name in camel case. */
export type HostedGatewayOptions = Partial<GivenSettings> & {
  /** Takes the log in place of stdout. */
  onLog?: LogSink;
  /** Finds the addresses of a client document's host, in place of the system's resolver. */
  resolve?: Resolver;
};

/** One node of a hosted gateway. */
export interface HostedGateway {
  /** The port that it listens on, which matters when the option was 0. */
  readonly port: number;
  readonly metricsPort: number | undefined;
  /** What a person adds to their agent. */
  readonly connectorUrl: string;
  /** What apps give to `connect()`. */
  readonly appsUrl: string;
  /** Lets calls finish, for `drainMs` at most, and then leaves nothing running. */
  close(): Promise<void>;
}

const openEngine = async (given: GivenSettings, log: Logger): Promise<Engine> =>
  given.redisUrl
    ? RedisEngine.open(given.redisUrl, given.leaseMs / 2, log)
    : new EmbeddedEngine(join(folderOf(given), 'records'), log);

export async function startHosted(
  given: GivenSettings,
  log: Logger,
  resolve = systemResolver,
): Promise<HostedGateway> {
  checkTogether(given);
  const metrics = new Metrics();
  const server = createWebServer(given);
  const metricsServer = createMetricsServer(metrics);
  const engine = await openEngine(given, log);
  const stop = async (): Promise<void> => {
    for (const each of [server, metricsServer] satisfies Server[])
      each.close().closeAllConnections();
    await engine.close();
  };
  try {
    // Until the node is whole, a connection is closed, as if the port were not open yet.
    const refuse = (socket: { destroy(): void }): void => socket.destroy();
    server.on('connection', refuse);
    const port = await listen(server, given.host, portOf(given), '--port');
    let { metricsPort } = given;
    if (metricsPort !== undefined) {
      metricsPort = await listen(metricsServer, given.host, metricsPort, '--metrics-port');
      metrics.addProcessMetrics();
    }
    const settings = completed(given, port);
    const drain = await startNode({ server, engine, metrics, resolve, settings, log });
    server.off('connection', refuse);
    let closing: Promise<void> | undefined;
    return {
      port,
      metricsPort,
      connectorUrl: settings.connectorUrl,
      appsUrl: `${settings.publicUrl.replace(/^http/, 'ws')}/apps`,
      close() {
        closing ??= drain().finally(stop);
        return closing;
      },
    };
  } catch (error) {
    await stop();
    throw error;
  }
}

/**
 * Starts one node in this process. It reads no flags and no environment variables.
 *
 * @example
 * const gateway = await createHostedGateway({
 *   publicUrl: 'https://agents.example.com',
 *   allowOrigin: ['https://app.example.com'],
 * });
 */
export async function createHostedGateway({
  onLog = jsonToStdout,
  resolve,
  ...options
}: HostedGatewayOptions = {}): Promise<HostedGateway> {
  const given = reader.fromOptions(options);
  return startHosted(given, createLogger(given.logLevel, onLog), resolve);
}
