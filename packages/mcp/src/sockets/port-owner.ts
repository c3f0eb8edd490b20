import type { Logger } from '../helpers/log.js';
import { listen } from '../network/listen.js';
import type { Settings } from '../settings/table.js';
import { Exchange } from './socket-router.js';
import type { FrontDoor } from './upgrade-handler.js';

export interface HeldPort {
  port: number;
  exchange: Exchange;
  close(): Promise<void>;
}

/** Takes the port and opens a switchboard on it. Rejects if the port is taken. */
export async function holdPort(settings: Settings, log: Logger): Promise<HeldPort> {
  const exchange = new Exchange(settings, log);
  // HTTP and WebSocket code loads with the first connection, which many gateways never get.
  let door: Promise<FrontDoor> | undefined;
  const listener = await listen(
    settings,
    (socket) => {
      socket.on('error', () => socket.destroy());
      door ??= import('./upgrade-handler.js').then(({ FrontDoor }) => new FrontDoor(exchange));
      void door.then((opened) => opened.open(socket));
    },
    log.warn,
  );
  return {
    port: listener.port,
    exchange,
    async close() {
      listener.close();
      (await door)?.close();
      for (const waiting of exchange.lobby.all()) exchange.lobby.remove(waiting);
    },
  };
}
