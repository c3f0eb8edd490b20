import fs from 'fs';
import { Driver } from './driver.js';
import { LARGE } from './measures.js';
import { compilePrograms, firstLine, program, startNode, stopAll } from './processes.js';
import { claimAll } from './subjects.js';

compilePrograms();
fs.writeFileSync('/tmp/gc.log', '');
for (const k of ['records'])
  for (const floor of [0]) {
    const args = (LARGE as any)[k];
    const N = 800;
    const R = [...process.argv.slice(2), '-r', '/tmp/gc.cjs', '-r', '/tmp/surv.cjs'];
    const d = new Driver(
      floor
        ? [...R, program('floor-relay'), 17555]
        : [...R, 'packages/mcp/bin/tesseron-mcp.cjs', '--port', 17555],
      '2026-07-28',
    );
    await d.initialize();
    await d.request('tools/list');
    const app = startNode([...R, program(floor ? 'floor-app' : 'echo-apps'), 17555, 1]);
    const l = await firstLine(app);
    if (!floor) await claimAll(d, l);
    const t = performance.now();
    for (let i = 0; i < N; i++) await d.call('bench__echo', args);
    fs.appendFileSync('/tmp/gc.log', `${k} ${(performance.now() - t) / N}\n`);
    for (const c of [app, d.child]) {
      c.kill('SIGUSR2');
      await new Promise((r) => c.on('exit', r));
    }
  }
console.log(fs.readFileSync('/tmp/gc.log', 'utf8'));
