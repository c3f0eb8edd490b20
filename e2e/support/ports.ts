import { once } from 'node:events';
import { createServer } from 'node:net';

// Below the range that the system hands to outgoing connections, so that none of those can take
// the port between this check and its use, or during a failover.
const FIRST_PORT = 12_000;
const PORTS = 20_000;

export async function freePort(): Promise<number> {
  for (;;) {
    const port = FIRST_PORT + Math.floor(Math.random() * PORTS);
    const server = createServer().listen(port, '127.0.0.1');
    try {
      await once(server, 'listening');
      await once(server.close(), 'close');
      return port;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    }
  }
}
