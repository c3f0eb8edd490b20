import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

/** The target for what a page loads at once. */
export const SIZE_LIMIT_BYTES = 9500;

export interface WebClientSize {
  /** The entry chunk, and all that it imports statically. */
  atOnce: number;
  onDemand: number;
}

/** What importing the ready client adds to a page: minified, split, and each file gzipped. */
export function webClientSize(): WebClientSize {
  const folder = fileURLToPath(new URL('.', import.meta.url));
  const { outputFiles, metafile } = buildSync({
    stdin: {
      contents: "import { tesseron } from '@tesseron/web'; console.log(tesseron);",
      resolveDir: folder,
    },
    absWorkingDir: folder,
    outdir: 'page',
    bundle: true,
    splitting: true,
    minify: true,
    metafile: true,
    format: 'esm',
    target: 'es2022',
    write: false,
  });
  const loadedAtOnce = new Set(['page/stdin.js']);
  for (const file of loadedAtOnce) {
    for (const { kind, path } of metafile.outputs[file]?.imports ?? []) {
      if (kind === 'import-statement') loadedAtOnce.add(path);
    }
  }
  const paths = [...loadedAtOnce].map((file) => join(folder, file));
  const size = { atOnce: 0, onDemand: 0 };
  for (const { path, contents } of outputFiles) {
    size[paths.includes(path) ? 'atOnce' : 'onDemand'] += gzipSync(contents).length;
  }
  return size;
}
