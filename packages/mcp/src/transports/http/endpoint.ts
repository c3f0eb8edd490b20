import { createHash } from 'node:crypto';
import { createServer } from 'node:http';
import type { Socket } from 'node:net';
import { messageOf } from '@tesseron/core/internal';
import type { FileStore } from '../../files/file-store.js';
import { loadSecret, randomId, secretPath } from '../../helpers/secrets.js';
import type { McpFeatures } from '../../mcp/server.js';
import { addressToDial, isLoopbackAddress, listen } from '../../network/listen.js';
import type { Settings } from '../../settings/table.js';
import { UsageError } from '../../settings/usage-error.js';
import { McpRoute } from './mcp-route.js';
import { refuseUnparsed } from './problem.js';
import { FILES_PATH, Router } from './router.js';

export interface HttpEndpoint {
  /** The MCP endpoint. */
  url: string;
  /** The inspector, with the token in the fragment, which browsers never send. */
  inspectorUrl: string;
  /** Absent with `noAuth`. */
  token?: string | undefined;
  /** Where the token is kept, unless it was given. */
  tokenFile?: string | undefined;
  close(): Promise<void>;
}

const SOCKET_IDLE_MS = 120_000;

function chooseToken({
  noAuth,
  host,
  token,
  stateDir,
}: Settings): Pick<HttpEndpoint, 'token' | 'tokenFile'> {
  if (!noAuth) {
    return token
      ? { token }
      : { token: loadSecret('token', stateDir), tokenFile: secretPath('token', stateDir) };
  }
  if (isLoopbackAddress(host)) return {};
  throw new UsageError(`--no-auth is allowed on loopback only. Drop it, or drop --host ${host}.`);
}

/** At the address by which this client came. The router has checked that host. */
function linkBase(request: Request | undefined): string {
  const scheme = request?.headers.get('x-forwarded-proto') === 'https' ? 'https' : 'http';
  return `${scheme}://${request?.headers.get('host')}${FILES_PATH}`;
}

/** Serves one agent over Streamable HTTP. Whoever has the token is that agent. */
export async function openEndpoint(
  features: McpFeatures,
  store: FileStore,
  settings: Settings,
): Promise<HttpEndpoint> {
  const { log } = features;
  const { token, tokenFile } = chooseToken(settings);
  const scope = token ? createHash('sha256').update(token).digest('base64url') : null;
  if (settings.allowFiles.length)
    log.warn('--allow-files has no effect over HTTP, where no path is read.');
  const owner = randomId(6);
  const files = { saved: store.of(owner), linkBase };
  const mcp = new McpRoute(
    { ...features, files, introduce: (profile) => features.introduce(profile, scope) },
    settings,
  );
  const router = new Router(mcp, store, token, settings, log);
  const options = {
    // Longer than clients keep a connection, so that none sends on one that is closing.
    keepAliveTimeout: SOCKET_IDLE_MS,
    // The router refuses a missing Host itself, and says why.
    requireHostHeader: false,
  };
  const http = createServer(options, (incoming, outgoing) => {
    // From here on silence is normal: the call, or a person, is taking its time.
    incoming.once('end', () => incoming.socket?.setTimeout(0));
    void router.handle(incoming, outgoing);
  });
  http.timeout = SOCKET_IDLE_MS;
  http.on('clientError', refuseUnparsed);

  const sockets = new Set<Socket>();
  const accept = (socket: Socket): void => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
    http.emit('connection', socket);
    socket.resume();
  };
  const listener = await listen(
    { host: settings.host, port: settings.httpPort },
    accept,
    log.warn,
  ).catch(async (error) => {
    await mcp.close();
    throw new Error(
      `Cannot serve HTTP: ${messageOf(error)}. Choose another port with --http-port.`,
    );
  });

  const close = async (): Promise<void> => {
    listener.close();
    await mcp.close();
    await store.removeAll(owner);
    await new Promise(setImmediate);
    for (const socket of sockets) socket.destroy();
  };

  const address = addressToDial(settings.host);
  const origin = `http://${address.includes(':') ? `[${address}]` : address}:${listener.port}`;
  return {
    url: `${origin}/mcp`,
    inspectorUrl: token ? `${origin}/#token=${encodeURIComponent(token)}` : `${origin}/`,
    token,
    tokenFile,
    close,
  };
}
