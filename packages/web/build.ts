import { build, type Metafile } from 'esbuild';
import { buildPackage } from '../../scripts/build/package.js';

const ENTRY_POINTS = [
  './dist/index.js',
  './dist/ui/index.js',
  './dist/webmcp/index.js',
  '@tesseron/core/json-schema',
];

/** All that a page with no bundler needs, as the global `Tesseron`. Code loaded on demand is inside. */
async function bundleForScriptTag(): Promise<Metafile[]> {
  const contents = ENTRY_POINTS.map((path) => `export * from '${path}';`).join('\n');
  const { metafile } = await build({
    stdin: { contents, resolveDir: '.' },
    outfile: 'dist/tesseron.js',
    bundle: true,
    minify: true,
    metafile: true,
    format: 'iife',
    globalName: 'Tesseron',
    target: 'es2022',
    banner: { js: '/*! Tesseron, MIT. Holds other software: see THIRD-PARTY-LICENSES.txt. */' },
    logLevel: 'warning',
  });
  return [metafile];
}

await buildPackage(bundleForScriptTag);
