import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { type Agent, startAgent } from '../../e2e/support/agent.js';
import type { Census } from './census.js';

export const HEAP_CAP_MIB = 128;

export const STATE_FOLDER = mkdtempSync(join(tmpdir(), 'tesseron-soak-'));
const probe = join(STATE_FOLDER, 'probe.cjs');
// Compiled ahead of time, so that no loader is part of the heap that is measured.
const entryPoints = [fileURLToPath(new URL('probe.ts', import.meta.url))];
buildSync({ entryPoints, outfile: probe, bundle: true, platform: 'node' });
export const WITH_PROBE = `--require ${JSON.stringify(probe)}`;
process.on('exit', () => rmSync(STATE_FOLDER, { recursive: true }));

let started = 0;

/** The real CLI with its default limits, under the memory cap. It exits when this process does. */
export async function startGateway(
  port: number,
  name = `agent ${++started}`,
): Promise<Agent & { name: string }> {
  const NODE_OPTIONS = `--max-old-space-size=${HEAP_CAP_MIB} ${WITH_PROBE}`;
  const agent = await startAgent({
    port,
    name,
    args: ['--state-dir', STATE_FOLDER],
    env: { NODE_OPTIONS },
  });
  return Object.assign(agent, { name });
}

export const holdsPort = ({ gateway }: Agent): boolean =>
  gateway.stderr.includes('Listening for apps');

type Probed = Pick<Agent, 'gateway'>;

async function ask<Answer>({ gateway }: Probed, signal: NodeJS.Signals): Promise<Answer> {
  const ANSWER = /^probe (.*)\n/m;
  gateway.child.kill(signal);
  await gateway.logged(ANSWER);
  const [line = '', json = ''] = ANSWER.exec(gateway.stderr) ?? [];
  gateway.stderr = gateway.stderr.replace(line, '');
  return JSON.parse(json);
}

export const memoryOf = (agent: Probed): Promise<{ heap: number; peakResident: number }> =>
  ask(agent, 'SIGUSR2');

export const censusOf = (agent: Agent): Promise<Census> => ask(agent, 'SIGURG');
