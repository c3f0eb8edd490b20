import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import type { HostedNode } from './hosted-node.js';

/** A balancer that takes the first of the nodes that answers, so that a test knows where a client is. */
export async function useBalancer(nodes: HostedNode[]): Promise<{ url: string; appsUrl: string }> {
  const sockets = new Set<Socket>();
  const join = async (client: Socket): Promise<void> => {
    sockets.add(client.on('error', () => {}));
    for (const { port } of nodes) {
      const upstream = connect(port, '127.0.0.1');
      if (!(await once(upstream, 'connect').catch(() => undefined))) continue;
      upstream.on('error', () => client.destroy());
      client.on('close', () => upstream.destroy());
      client.pipe(upstream).pipe(client);
      return;
    }
    client.destroy();
  };
  const server = createServer({ noDelay: true }, join).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  const { port } = server.address() as AddressInfo;
  return { url: `http://127.0.0.1:${port}`, appsUrl: `ws://127.0.0.1:${port}/apps` };
}
