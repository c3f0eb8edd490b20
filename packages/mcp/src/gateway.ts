import type { Transport } from '@modelcontextprotocol/server';
import { createAgentState, type GatewayParts } from './agent-state.js';
import { FileStore } from './files/file-store.js';
import { LocalPaths } from './files/local-paths.js';
import { createLogger, type Logger, type LogSink } from './helpers/log.js';
import { secretPath, stateFolder } from './helpers/secrets.js';
import { AuditLog } from './mcp/audit-log.js';
import type { McpFeatures } from './mcp/server.js';
import { BY_CLAIM_CODE } from './pairing/pairing-advice.js';
import { RememberedApps } from './pairing/remembered-apps.js';
import { settingsFromOptions } from './settings/resolve.js';
import type { Settings } from './settings/table.js';
import { PortElection } from './sockets/port-election.js';
import { serveConnection } from './transports/connection.js';
import type { HttpEndpoint } from './transports/http/endpoint.js';
import { TrustFiles } from './trust/trust-files.js';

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

export interface StartedGateway {
  gateway: Gateway;
  /** Resolves once the gateway has its port, has joined the port's owner, or knows why it cannot. */
  settled(): Promise<void>;
  setPaused(paused: boolean): void;
  /** Like `connect`, for the agent that started this process. Only it can name files by path. */
  connectStdio(transport: Transport): Promise<void>;
}

/** Does not wait for the port, so that the agent's first request is answered sooner. */
export function startGateway(settings: Settings, log: Logger): StartedGateway {
  const trusts = new TrustFiles(settings, log.warn);
  const election = new PortElection(settings, log, trusts);
  const audit = settings.auditLog ? new AuditLog(settings.auditLog, log) : undefined;
  const { stateDir, allowFiles, savedFileMs: keepMs, maxSavedBytes: maxBytes } = settings;
  const folder = secretPath('files', stateDir);
  const store = new FileStore({ folder, keepMs, maxBytes, maxBytesPerOwner: maxBytes });
  const files = { saved: store.of('paths') };
  const parts: GatewayParts = {
    sockets: election,
    advice: BY_CLAIM_CODE,
    audit,
    files,
    memoryOf: (pairings) =>
      new RememberedApps(trusts, pairings, () => election.port, settings, log),
  };
  const state = createAgentState(parts, settings, log);
  const served = new Set<{ close(): Promise<void> }>();
  let closing: Promise<void> | undefined;
  const assertOpen = (): void => {
    if (closing) throw new Error('This gateway is closed. Make another with createGateway().');
  };

  const connect = async (features: McpFeatures, transport: Transport): Promise<void> => {
    assertOpen();
    const connection = await serveConnection(features, transport);
    served.add(connection);
    void connection.closed.then(() => served.delete(connection));
  };

  const gateway: Gateway = {
    get port() {
      return election.port;
    },
    connect: (transport) => connect(state.features, transport),
    async serveHttp() {
      const { openEndpoint } = await import('./transports/http/endpoint.js');
      const endpoint = await openEndpoint(state.features, store, settings);
      // The gateway may have closed while the port was being opened.
      if (closing) await endpoint.close();
      assertOpen();
      served.add(endpoint);
      return endpoint;
    },
    close() {
      // The state goes first, so that calls in flight are answered before their connection closes.
      closing ??= state.close().then(async () => {
        audit?.close();
        await Promise.all(Array.from(served, (each) => each.close()));
        await store.close();
      });
      return closing;
    },
  };
  return {
    gateway,
    settled: () => election.settled(),
    setPaused: state.setPaused,
    connectStdio(transport) {
      const paths = new LocalPaths(allowFiles, stateFolder(stateDir), folder);
      return connect({ ...state.features, files: { ...files, paths } }, transport);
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
  const { gateway, settled } = startGateway(settings, createLogger(settings.logLevel, onLog));
  await settled();
  return gateway;
}
