import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createServer, type Plugin, type ViteDevServer } from 'vite';
import shopConfig from '../../apps/demo-shop/vite.config.js';
import { freePort } from './ports.js';

export interface ShopOptions {
  gatewayPort: number;
  /** Vite plugins to run before the shop's own. */
  plugins?: Plugin[];
}

export interface ShopServer {
  url: string;
  vite: ViteDevServer;
  close(): Promise<void>;
}

function withEnv<Result>(variables: Record<string, string>, run: () => Result): Result {
  const before = process.env;
  process.env = { ...before, ...variables };
  try {
    return run();
  } finally {
    process.env = before;
  }
}

/** Serves the demo shop on a free port, through its own Vite config and in development mode. */
export async function startShop({ gatewayPort, plugins = [] }: ShopOptions): Promise<ShopServer> {
  const port = await freePort();
  // Its own cache, because two servers that share one replace each other's files.
  const cacheDir = await mkdtemp(join(tmpdir(), 'tesseron-shop-'));
  const config = withEnv({ PORT: `${port}`, TESSERON_PORT: `${gatewayPort}` }, () =>
    shopConfig({ command: 'serve', mode: 'development' }),
  );
  const vite = await createServer({
    ...config,
    configFile: false,
    cacheDir,
    plugins: [plugins, config.plugins],
    logLevel: 'error',
    server: { ...config.server, watch: null },
  });
  await vite.listen();
  return {
    url: `http://localhost:${port}`,
    vite,
    async close() {
      await vite.close();
      await rm(cacheDir, { recursive: true, force: true });
    },
  };
}
