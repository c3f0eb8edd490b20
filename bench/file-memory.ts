import { randomBytes } from 'node:crypto';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI } from '../e2e/support/gateway-process.js';
import { freePort } from '../e2e/support/ports.js';
import { Driver } from './driver.js';
import { type Child, firstLine, program, SCRATCH, startNode, stopAll } from './processes.js';
import { median } from './rounds.js';

export const FILE_BYTES = 10_000_000;
const WARM_UP_BYTES = 1000;
const ROUNDS = 5;

/** In bytes: how far each process's resident memory rose. */
export interface Growth {
  gateway: number;
  app: number;
}

function statusBytes({ pid }: Child, field: 'VmRSS' | 'VmHWM'): number {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return 1024 * Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)?.[1]);
}

/** Linux keeps each process's peak, so none is missed between samples. */
function watchPeak(child: Child): () => number {
  writeFileSync(`/proc/${child.pid}/clear_refs`, '5');
  const before = statusBytes(child, 'VmRSS');
  return () => statusBytes(child, 'VmHWM') - before;
}

/** Each gives the size of the file that arrived. */
const WAYS = {
  async in(driver: Driver, size: number): Promise<number> {
    const file = join(SCRATCH, 'large.zip');
    writeFileSync(file, randomBytes(size));
    return Number((await driver.call('files__take', { file })).content[0]?.text);
  },
  async out(driver: Driver, size: number): Promise<number | undefined> {
    const [block] = (await driver.call('files__give', { size })).content;
    const path = block?.text?.split('\n').at(-1);
    return path ? statSync(path).size : undefined;
  },
};

async function growthOnce(way: keyof typeof WAYS): Promise<Growth> {
  const port = await freePort();
  const folders = ['--allow-files', SCRATCH, '--state-dir', join(SCRATCH, 'state')];
  const driver = new Driver([CLI, '--port', port, ...folders]);
  await driver.initialize();
  const app = startNode([program('file-app'), port, FILE_BYTES]);
  await driver.call('tesseron__claim_session', { code: await firstLine(app) });
  await WAYS[way](driver, WARM_UP_BYTES);
  const peaks = { gateway: watchPeak(driver.child), app: watchPeak(app) };
  if ((await WAYS[way](driver, FILE_BYTES)) !== FILE_BYTES) throw new Error('The file was lost.');
  const growth = { gateway: peaks.gateway(), app: peaks.app() };
  await stopAll();
  return growth;
}

/** The median of new processes, since one that has had a file has the memory already. Linux only. */
export async function fileMemory(way: keyof typeof WAYS): Promise<Growth> {
  const rounds: Growth[] = [];
  for (let round = 0; round < ROUNDS; round++) rounds.push(await growthOnce(way));
  return {
    gateway: median(rounds.map(({ gateway }) => gateway)),
    app: median(rounds.map(({ app }) => app)),
  };
}
