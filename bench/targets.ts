import { SIZE_LIMIT_BYTES, webClientSize } from './bundle-size.js';
import type { Revision } from './driver.js';
import { FILE_BYTES, fileMemory } from './file-memory.js';
import { manifestMessages } from './hooks.js';
import * as measure from './measures.js';
import { stopAll } from './processes.js';
import { count, inMicroseconds, type Row, ratio } from './rows.js';
import { FLOOR, type Setup, type Subject, setUp, TESSERON, tesseronWith } from './subjects.js';

async function warm(subjects: Subject[]): Promise<Setup[]> {
  const setups: Setup[] = [];
  for (const subject of subjects) setups.push(await measure.warmUp(await setUp(subject)));
  return setups;
}

export async function* againstTheFloor(revision: Revision, peers: Subject[]): AsyncGenerator<Row> {
  const subjects = [FLOOR, TESSERON, ...peers].map((subject) => ({ ...subject, revision }));
  const setups = await warm(subjects);
  yield ratio('Round trip', 1.5, 'µs', inMicroseconds(await measure.roundTrips(setups)));
  for (const [kind, args] of Object.entries(measure.LARGE)) {
    const times = inMicroseconds(await measure.largeRoundTrips(setups, args));
    yield ratio(`Round trip, 50 kB of ${kind}`, 1.35, 'µs', times);
  }
  const callsPerSecond = await measure.throughputs(setups);
  yield {
    ...ratio('Throughput, 64 in flight', 0.55, 'calls/s', callsPerSecond),
    higherIsBetter: true,
  };
  await stopAll();
  yield ratio('Spawn to first reply', 1.7, 'ms', await measure.startUps(subjects));
  yield ratio('Idle memory, one app', 1.15, 'MiB', await measure.idleMemories(subjects));
}

export async function* againstItself(): AsyncGenerator<Row> {
  const direct = await measure.warmUp(await setUp(TESSERON));
  const joined = await measure.warmUp(await setUp(TESSERON, direct.port));
  const viaLink = inMicroseconds(await measure.roundTrips([direct, joined]));
  yield ratio('Round trip through a joined gateway', 1.7, 'µs', viaLink);
  const sized = await measure.argumentTimes(direct, [100_000, 1_000_000]);
  yield ratio('1 MB against 100 kB arguments', 12, 'ms', sized);
  await stopAll();

  yield ratio('5 000 against 500 actions', 12, 'ms', await measure.manifestTimes([500, 5000]));
  const crowded = inMicroseconds(
    await measure.roundTrips(await warm([TESSERON, tesseronWith(1000)])),
  );
  yield ratio('A call with 1 000 apps paired', 1.2, 'µs', crowded);
  await stopAll();

  const [toReply = [], toList = []] = await measure.rememberingStartUps(50);
  yield ratio('First reply, 50 apps remembered', 1.1, 'ms', toReply);
  yield ratio('First list, 50 apps remembered', 1.1, 'ms', toList);

  for (const way of process.platform === 'linux' ? (['in', 'out'] as const) : []) {
    for (const [side, bytes] of Object.entries(await fileMemory(way))) {
      yield ratio(`Memory for a 10 MB file ${way}, ${side}`, 5, 'MB', [
        FILE_BYTES / 1e6,
        bytes / 1e6,
      ]);
    }
  }

  const { atOnce, onDemand } = webClientSize();
  const size = count('Web client, gzipped bytes', SIZE_LIMIT_BYTES, atOnce);
  yield { ...size, detail: `and ${onDemand} on demand` };
  const { mount, rerender } = await manifestMessages();
  yield count('Messages to mount 1 000 hooks', 1, mount);
  yield count('Messages to render them again', 0, rerender);
}
