import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build, createServer, type Plugin, preview, type ViteDevServer } from 'vite';
import shopConfig from '../../apps/demo-shop/vite.config.js';
import { freePort } from './ports.js';

export interface ShopOptions {
  gatewayPort: number;
  /** Serves it with Vite's development server, and runs these plugins before the shop's own. */
  devPlugins?: Plugin[] | undefined;
}

export interface ShopServer {
  url: string;
  /** Only with `devPlugins`. */
  vite?: ViteDevServer;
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

/**
 * Serves the demo shop on a free port, through its own Vite config and with React's development
 * checks. It is bundled first, since a page of a hundred modules takes seconds to load.
 */
export async function startShop({ gatewayPort, devPlugins }: ShopOptions): Promise<ShopServer> {
  const port = await freePort();
  // Its own folder, because two servers that share one replace each other's files.
  const folder = await mkdtemp(join(tmpdir(), 'tesseron-shop-'));
  const own = withEnv({ PORT: `${port}`, TESSERON_PORT: `${gatewayPort}` }, () =>
    shopConfig({ command: 'serve', mode: 'development' }),
  );
  const config = {
    ...own,
    configFile: false,
    mode: 'development',
    logLevel: 'error',
    cacheDir: folder,
    plugins: [devPlugins, own.plugins],
    server: { ...own.server, watch: null },
    build: { outDir: join(folder, 'dist'), minify: false },
    preview: own.server,
  } as const;
  const vite = devPlugins && (await (await createServer(config)).listen());
  const server = vite ?? (await build(config).then(() => preview(config)));
  return {
    url: `http://localhost:${port}`,
    vite,
    async close() {
      await server.close();
      await rm(folder, { recursive: true, force: true });
    },
  };
}
