import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

/**
 * Plays a registry with no packages, on loopback, for as long as `use` takes. Resolves to the path
 * of every request that it got.
 */
export async function requestsToStandIn(use: (url: string) => Promise<unknown>): Promise<string[]> {
  const requests: string[] = [];
  const server = createServer(({ url = '' }, response) => {
    requests.push(decodeURIComponent(url));
    response.writeHead(404, { 'content-type': 'application/json' }).end('{}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    await use(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  } finally {
    server.close();
  }
  return requests;
}
