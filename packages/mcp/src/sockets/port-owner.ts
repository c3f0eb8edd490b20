import type { Logger } from '../helpers/log.js';
import { listen } from '../network/listen.js';
import type { Settings } from '../settings/table.js';
import type { TrustStore } from '../trust/trust.js';
import { SocketRouter } from './socket-router.js';
import type { UpgradeHandler } from './upgrade-handler.js';

export interface OwnedPort {
  port: number;
  router: SocketRouter;
  close(): Promise<void>;
}

/** Takes the port and routes its sockets. Rejects if the port is taken. */
export async function ownPort(
  settings: Settings,
  log: Logger,
  trusts: TrustStore,
): Promise<OwnedPort> {
  const router = new SocketRouter(settings, log, trusts);
  // HTTP and WebSocket code loads with the first connection, which many gateways never get.
  let upgrades: Promise<UpgradeHandler> | undefined;
  const listener = await listen(
    settings,
    (socket) => {
      socket.on('error', () => socket.destroy());
      upgrades ??= import('./upgrade-handler.js').then(
        ({ UpgradeHandler }) => new UpgradeHandler(router),
      );
      void upgrades.then((opened) => opened.open(socket));
    },
    log.warn,
  );
  router.isPortShared = listener.isShared;
  return {
    port: listener.port,
    router,
    async close() {
      listener.close();
      (await upgrades)?.close();
      for (const waiting of router.unclaimed.all()) router.unclaimed.remove(waiting);
    },
  };
}
