import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type Metafile } from 'esbuild';

const source = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

/** Writes the page as a few flat files, and returns what went into them. */
export async function buildInspector(outdir: string): Promise<Metafile> {
  rmSync(outdir, { recursive: true, force: true });
  const { metafile } = await build({
    entryPoints: [source('main.ts'), source('styles/index.css')],
    entryNames: 'inspector',
    outdir,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    metafile: true,
    logLevel: 'warning',
  });
  for (const name of ['index.html', 'icon.svg']) copyFileSync(source(name), join(outdir, name));
  return metafile;
}
