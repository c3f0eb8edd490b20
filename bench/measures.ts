import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { freePort } from '../e2e/support/ports.js';
import { Driver } from './driver.js';
import { firstLine, program, residentMiB, startNode, stopAll } from './processes.js';
import { isRemembered, smallApp, storeInMemory } from './remembered.js';
import { alternate, inLanes, medianMs, timed } from './rounds.js';
import { claimAll, type Setup, type Subject, setUp, startServer, TESSERON } from './subjects.js';

const SMALL = { text: 'hello' };
const IN_FLIGHT = 64;
const WARM_UP_CALLS = 10_000;
const IDLE_MS = 1000;

const roundTripMs = ({ driver, tool }: Setup, args: object, calls: number): Promise<number> =>
  medianMs(calls, () => driver.call(tool, args));

async function callsPerSecond({ driver, tool }: Setup, calls: number): Promise<number> {
  const ms = await timed(() => inLanes(calls, IN_FLIGHT, () => driver.call(tool, SMALL)));
  return (calls / ms) * 1000;
}

export async function warmUp(setup: Setup): Promise<Setup> {
  const [echoed] = (await setup.driver.call(setup.tool, SMALL)).content;
  if (echoed?.text !== JSON.stringify(SMALL)) throw new Error(`${setup.tool} is not an echo.`);
  await callsPerSecond(setup, WARM_UP_CALLS);
  await roundTripMs(setup, SMALL, WARM_UP_CALLS / 4);
  return setup;
}

export const roundTrips = (setups: Setup[]): Promise<number[]> =>
  alternate(setups, 31, (setup) => roundTripMs(setup, SMALL, 300));

/** Both are 50 kB as JSON: one long text, and a table with many small values. */
export const LARGE = {
  text: { text: 'The quick brown fox jumps over the lazy dog again.'.repeat(1000) },
  records: {
    text: 'rows',
    rows: Array.from({ length: 724 }, (_, id) => ({
      id,
      name: `Product number ${id}`,
      price: id + 0.99,
      inStock: id % 2 === 0,
    })),
  },
};

export const largeRoundTrips = (setups: Setup[], args: object): Promise<number[]> =>
  alternate(setups, 31, (setup) => roundTripMs(setup, args, 40));

export const throughputs = (setups: Setup[]): Promise<number[]> =>
  alternate(setups, 15, (setup) => callsPerSecond(setup, 5000));

export const startUps = (subjects: Subject[]): Promise<number[]> =>
  alternate(subjects, 31, async (subject) => {
    const command = subject.command(await freePort());
    return timed(() => new Driver(command, subject.revision).initialize()).finally(stopAll);
  });

/** To the first reply and to the first tool list, with no remembered app and with `count`. */
export async function rememberingStartUps(count: number): Promise<number[][]> {
  const port = await freePort();
  const folders = [0, count].map(() => mkdtempSync(join(tmpdir(), 'tesseron-bench-')));
  const commands = folders.map((folder) => [...TESSERON.command(port), '--state-dir', folder]);
  try {
    const { driver } = await startServer({ ...TESSERON, command: () => commands[1] ?? [] }, port);
    for (let number = 0; number < count; number++) {
      const app = smallApp(`app${number}`);
      const { claimCode } = await app.connect(`ws://127.0.0.1:${port}`, {
        remember: storeInMemory(),
      });
      await claimAll(driver, `${claimCode}`);
      await isRemembered(app);
      await app.disconnect({ keep: true });
    }
    await stopAll();
    const upTo = (step: (driver: Driver) => unknown): Promise<number[]> =>
      alternate(commands, 21, (command) =>
        timed(async () => {
          const driver = new Driver(command);
          await driver.initialize();
          await step(driver);
        }).finally(stopAll),
      );
    return [await upTo(() => {}), await upTo((driver) => driver.request('tools/list'))];
  } finally {
    for (const folder of folders) rmSync(folder, { recursive: true });
  }
}

/** Resident memory a second after one app has connected. */
export const idleMemories = (subjects: Subject[]): Promise<number[]> =>
  alternate(subjects, 5, async (subject) => {
    const { driver } = await setUp(subject);
    await delay(IDLE_MS);
    const resident = residentMiB(driver.child);
    await stopAll();
    return resident;
  });

export function argumentTimes(setup: Setup, sizes: number[]): Promise<number[]> {
  const measuring = { ...setup, tool: 'bench__measure' };
  return alternate(sizes, 15, (size) => roundTripMs(measuring, { text: 'x'.repeat(size) }, 10));
}

/** From starting an app with that many actions to having listed them all, less an empty app's time. */
export async function manifestTimes(counts: number[]): Promise<number[]> {
  const [empty = NaN, ...times] = await alternate([0, ...counts], 7, async (count) => {
    const { driver, port } = await startServer(TESSERON);
    return timed(async () => {
      await claimAll(driver, await firstLine(startNode([program('echo-apps'), port, 1, count])));
      const { tools } = await driver.request<{ tools: unknown[] }>('tools/list');
      if (tools.length < count) throw new Error(`Only ${tools.length} of ${count} were listed.`);
    }).finally(stopAll);
  });
  return times.map((time) => time - empty);
}
