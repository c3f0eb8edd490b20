import { buildPackage } from '../../scripts/build/package.js';

await buildPackage();
