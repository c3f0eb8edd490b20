#!/usr/bin/env node
// Committed, because npm links a workspace's bin only if the file exists before the build.

// From Node 22.1, which then keeps the compiled bundle for the next start.
require('node:module').enableCompileCache?.();
require('../dist/cli.cjs').main(process.argv.slice(2), __filename);
