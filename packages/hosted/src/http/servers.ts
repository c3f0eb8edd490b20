import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { messageOf } from '@tesseron/core/internal';
import { refuseUnparsed, UsageError } from '@tesseron/mcp/internal';
import type { Metrics } from '../monitoring/metrics.js';
import type { GivenSettings } from '../settings/settings.js';

/** Longer than proxies keep a connection, so that none sends on one that is closing. */
const OPTIONS = { keepAliveTimeout: 120_000, headersTimeout: 20_000, requestTimeout: 60_000 };

export function createWebServer({ tlsCert, tlsKey }: GivenSettings): Server {
  if (!tlsCert || !tlsKey) return createServer(OPTIONS).on('clientError', refuseUnparsed);
  try {
    return createTlsServer({ ...OPTIONS, cert: readFileSync(tlsCert), key: readFileSync(tlsKey) });
  } catch (error) {
    throw new UsageError(
      `Cannot use --tls-cert and --tls-key: ${messageOf(error)}. Give PEM files.`,
    );
  }
}

export function createMetricsServer({ registry }: Metrics): Server {
  return createServer(async ({ url }, response) => {
    if (url?.split('?')[0] !== '/metrics') response.writeHead(404).end('See /metrics.\n');
    else
      response
        .writeHead(200, { 'content-type': registry.contentType })
        .end(await registry.metrics());
  });
}

/** Gives the port that it has got. */
export async function listen(
  server: Server,
  host: string,
  port: number,
  flag: string,
): Promise<number> {
  try {
    await once(server.listen({ host, port, backlog: 4096 }), 'listening');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new UsageError(`Cannot listen on ${host}:${port} (${code}). Check ${flag} and --host.`);
  }
  return (server.address() as AddressInfo).port;
}
