import { cpSync } from 'node:fs';
import { build, type Metafile } from 'esbuild';
import { buildPackage } from '../../scripts/build/package.js';

/** `src/ws.cts` says why. */
async function bundleWs(): Promise<Metafile[]> {
  const { metafile } = await build({
    entryPoints: ['src/ws.cts'],
    outfile: 'dist/ws.cjs',
    bundle: true,
    minifySyntax: true,
    metafile: true,
    platform: 'node',
    target: 'node20',
    define: { 'process.env.WS_NO_BUFFER_UTIL': '"1"', 'process.env.WS_NO_UTF_8_VALIDATE': '"1"' },
    logLevel: 'warning',
  });
  cpSync('dist/ws.cjs', 'dist/cjs/ws.cjs');
  return [metafile];
}

await buildPackage(bundleWs);
