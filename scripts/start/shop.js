import { fileURLToPath } from 'node:url';

/**
 * Resolves to the shop's address.
 *
 * @returns {Promise<string | undefined>}
 */
export async function serveShop() {
  // Not a static import, since it may only just have been installed.
  const { createServer } = await import('vite');
  const configFile = fileURLToPath(new URL('../../apps/demo-shop/vite.config.ts', import.meta.url));
  const others = process.listeners('SIGTERM');
  const server = await createServer({ configFile, logLevel: 'warn', clearScreen: false });
  // Vite's own listener would end this process before the gateway had gone.
  for (const listener of process.listeners('SIGTERM')) {
    if (!others.includes(listener)) process.off('SIGTERM', listener);
  }
  await server.listen();
  return server.resolvedUrls?.local[0];
}
