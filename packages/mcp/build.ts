import { bundleCli } from './bundling/bundle-cli.js';
import { writeLicences } from './bundling/licences.js';
import { buildInspector } from './inspector/build.js';

const bundles = [await bundleCli(), await buildInspector('dist/inspector')];
writeLicences('dist/THIRD-PARTY-LICENSES.txt', bundles);
