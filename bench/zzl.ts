import fs from 'fs';
import * as m from './measures.js';
import { compilePrograms, stopAll } from './processes.js';
import { FLOOR, setUp, TESSERON } from './subjects.js';

compilePrograms();
const alts = process.argv.slice(2).map((f) => ({ ...TESSERON, command: (p) => [f, '--port', p] }));
const s = [];
for (const x of [FLOOR, TESSERON, ...alts])
  s.push(await m.warmUp(await setUp({ ...x, revision: '2026-07-28' })));
const show = (n, r) =>
  console.log(
    n,
    (r[0] * 1000) | 0,
    r
      .slice(1)
      .map((x) => (x / r[0]).toFixed(2))
      .join(' '),
  );
show('small', await m.roundTrips(s));
for (const [k, a] of Object.entries(m.LARGE)) show(k, await m.largeRoundTrips(s, a));
await stopAll();
