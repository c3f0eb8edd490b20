import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';

const IPV4_LOOPBACK = '127.0.0.1';
const IPV6_LOOPBACK = '::1';
const RETRY_MS = 250;

export interface Listener {
  port: number;
  /** Whether another program has the port on `[::1]`. */
  isShared(): boolean;
  /** Stops accepting. Open connections are the caller's to close. */
  close(): void;
}

const meansBoth = (host: string | undefined): boolean => host === undefined || host === 'localhost';

const meansAll = (host: string | undefined): boolean => host === '0.0.0.0' || host === '::';

export function isLoopbackAddress(host: string | undefined): boolean {
  return meansBoth(host) || /^(127(\.\d+){3}|::1)$/.test(host ?? '');
}

/** The address at which this machine reaches a server that listens on `host`. */
export function addressToDial(host: string | undefined): string {
  if (host === undefined || meansBoth(host) || host === '0.0.0.0') return IPV4_LOOPBACK;
  return host === '::' ? IPV6_LOOPBACK : host;
}

/**
 * Listens on `host`, or on both loopback addresses, because `localhost` may resolve to either.
 * The first address decides who holds the port, and rejects if someone else does.
 */
export async function listen(
  { host, port: wanted }: { host: string | undefined; port: number },
  onConnection: (socket: Socket) => void,
  warn: (message: string) => void,
): Promise<Listener> {
  const servers: Server[] = [];
  let retry: NodeJS.Timeout | undefined;
  let closed = false;
  let isShared = false;

  const bind = async (address: string | undefined, port: number): Promise<number> => {
    const server = createServer({ noDelay: true, pauseOnConnect: true }, onConnection);
    await once(server.listen({ host: address, port, exclusive: true, backlog: 4096 }), 'listening');
    server.on('error', (error) => warn(`Cannot accept a connection: ${error.message}`));
    const bound = (server.address() as AddressInfo).port;
    if (closed) server.close();
    servers.unshift(server);
    return bound;
  };

  const port = await bind(meansBoth(host) || meansAll(host) ? IPV4_LOOPBACK : host, wanted);
  // macOS and Windows let one program have loopback while another has every address, so loopback is
  // taken first and kept. Linux allows no such overlap, and there the wider address replaces it.
  if (meansAll(host)) {
    await bind(host, port).catch(async () => {
      servers.pop()?.close();
      await bind(host, port);
    });
  }

  const bindIpv6 = (attempt: number): Promise<unknown> =>
    bind(IPV6_LOOPBACK, port).then(
      () => {
        isShared = false;
      },
      (error: NodeJS.ErrnoException) => {
        isShared = error.code === 'EADDRINUSE';
        // Any other error means a machine without IPv6.
        if (!isShared || closed) return;
        // The first try may only have met the last owner on its way out.
        if (attempt === 2) {
          warn(
            `Another program holds [::1]:${port}, so "localhost" may reach it. Stop it, or dial 127.0.0.1. Until it stops, remembered apps need a code.`,
          );
        }
        retry = setTimeout(bindIpv6, RETRY_MS, attempt + 1).unref();
      },
    );
  if (meansBoth(host)) await bindIpv6(1);

  return {
    port,
    isShared: () => isShared,
    close() {
      closed = true;
      clearTimeout(retry);
      for (const server of servers) server.close();
    },
  };
}
