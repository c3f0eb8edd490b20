import { build } from 'esbuild';
import { buildInspector } from './inspector/build.js';

// One file starts far sooner than the same code as hundreds of modules.
await build({
  entryPoints: ['src/cli/main.ts'],
  outfile: 'dist/cli.cjs',
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  mainFields: ['module', 'main'],
  external: ['bufferutil', 'utf-8-validate'],
  define: { 'import.meta.url': '__filename' },
  logLevel: 'warning',
});
await buildInspector('dist/inspector');
