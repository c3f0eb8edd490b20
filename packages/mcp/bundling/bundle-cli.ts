import { fileURLToPath } from 'node:url';
import { build, type Metafile } from 'esbuild';

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** One file starts far sooner than the same code as hundreds of modules. */
export async function bundleCli(): Promise<Metafile> {
  const { metafile } = await build({
    entryPoints: [here('../src/cli/main.ts')],
    outfile: here('../dist/cli.cjs'),
    bundle: true,
    minify: true,
    metafile: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    mainFields: ['module', 'main'],
    external: ['bufferutil', 'utf-8-validate'],
    define: { 'import.meta.url': '__filename' },
    logLevel: 'warning',
  });
  return metafile;
}
