import { bundleCli } from './bundling/bundle-cli.js';
import { buildInspector } from './inspector/build.js';

await bundleCli();
await buildInspector('dist/inspector');
