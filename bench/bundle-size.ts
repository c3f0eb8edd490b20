import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

export const SIZE_LIMIT_BYTES = 9500;

/** What importing the ready client adds to a page, minified and gzipped. */
export function webClientBytes(): number {
  const { outputFiles } = buildSync({
    stdin: {
      contents: "import { tesseron } from '@tesseron/web'; console.log(tesseron);",
      resolveDir: fileURLToPath(new URL('.', import.meta.url)),
    },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    write: false,
  });
  return gzipSync(outputFiles.map(({ text }) => text).join('')).length;
}
