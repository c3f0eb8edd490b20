// npm run test:agents -- [--agent NAME]... [--all] [--keep] [-- vitest's filters and options]
//
// Runs real agents against a scripted model, and asserts on what that model is sent.
//   --agent NAME  Only this one: claude-code, codex, gemini, copilot or opencode.
//   --all         Also Copilot CLI and opencode, and the waits of more than ten minutes.
//   --keep        Keeps each home folder, with the agent's output and its requests to the model.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { findChromium } from '../support/find-chromium.js';
import { installSidePackages } from '../support/side-packages.js';
import { DRIVERS } from './drivers/index.js';
import { MAIN_PROGRAMS } from './drivers/programs.js';
import { obstacleToIsolation, runIsolated } from './harness/isolation.js';

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

function refuse(reason: string): never {
  console.error(`${reason}. No agent was run.`);
  process.exit(1);
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    agent: { type: 'string', multiple: true },
    all: { type: 'boolean' },
    keep: { type: 'boolean' },
  },
});

const unknown = values.agent?.find((name) => !DRIVERS.some((driver) => driver.name === name));
if (unknown) refuse(`"${unknown}" is not one of ${DRIVERS.map(({ name }) => name).join(', ')}`);
const drivers = DRIVERS.filter(({ name, programs }) =>
  values.agent ? values.agent.includes(name) : values.all || programs === MAIN_PROGRAMS,
);

const obstacle = obstacleToIsolation();
if (obstacle) refuse(`The agents need a network namespace with loopback alone: ${obstacle}`);
const chromium = findChromium() ?? refuse('Found no Chromium. Install it, or set CHROME_PATH');

for (const folder of new Set([MAIN_PROGRAMS, ...drivers.map(({ programs }) => programs)])) {
  installSidePackages(folder);
}

const scratch = mkdtempSync(join(tmpdir(), 'tesseron-agents-'));
const vitest = [here('../../node_modules/vitest/vitest.mjs'), 'run', '--root', here('.')];
process.exitCode = runIsolated([process.execPath, ...vitest, ...positionals], {
  ...(!process.stdout.isTTY && { NO_COLOR: 'true' }),
  HOME: scratch,
  TMPDIR: scratch,
  CHROME_PATH: chromium,
  AGENTS: drivers.map(({ name }) => name).join(),
  ...(values.all && { LONGEST_WAITS: 'true' }),
});
if (values.keep) console.log(`The home folders are in ${scratch}.`);
else rmSync(scratch, { recursive: true, force: true });
