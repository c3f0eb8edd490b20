import { buildPackage } from '../../scripts/build/package.js';
import { bundleCli } from './bundling/bundle-cli.js';
import { buildInspector } from './inspector/build.js';

await buildPackage(() => Promise.all([bundleCli(), buildInspector('dist/inspector')]));
