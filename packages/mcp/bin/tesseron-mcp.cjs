#!/usr/bin/env node
// Committed, because npm links a workspace's bin only if the file exists before the build.
require('./load-bundle.cjs').loadBundle().cli.main(process.argv.slice(2), __filename);
