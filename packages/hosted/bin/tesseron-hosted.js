#!/usr/bin/env node
// Committed, because npm links a workspace's bin only if the file exists before the build.
import { main } from '../dist/cli/main.js';

main(process.argv.slice(2));
