import { join } from 'node:path';
import { build, type PreviewServer, preview } from 'vite';
import shopConfig from '../../apps/demo-shop/vite.config.js';
import { freePort } from '../../e2e/support/ports.js';
import { SCRATCH } from '../processes.js';

/** The shop as it would be deployed, since React's development build would be most of the time. */
export async function serveBuiltShop(
  gatewayPort: number,
): Promise<{ url: string; server: PreviewServer }> {
  process.env.TESSERON_PORT = `${gatewayPort}`;
  const port = await freePort();
  const config = {
    ...shopConfig({ command: 'build', mode: 'production' }),
    configFile: false,
    logLevel: 'error',
    build: { outDir: join(SCRATCH, 'shop') },
    preview: { port, strictPort: true },
  } as const;
  await build(config);
  return { url: `http://localhost:${port}`, server: await preview(config) };
}
