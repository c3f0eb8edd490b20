import fs from 'fs';
import { Driver } from './driver.js';
import { LARGE } from './measures.js';
import { compilePrograms, firstLine, program, startNode, stopAll } from './processes.js';
import { claimAll } from './subjects.js';

compilePrograms();
fs.writeFileSync('/tmp/ex.cjs', "process.on('SIGUSR2',()=>process.exit())");
fs.writeFileSync(
  '/tmp/cli.mjs',
  "import {main} from '/work/main/packages/mcp/dist/cli/main.js';main(process.argv.slice(2),'')",
);
for (const k of process.argv.slice(2)) {
  const args = (LARGE as any)[k] ?? { text: 'hello' };
  const N = k == 'small' ? 30000 : 2000;
  const prof = (n) => [
    '-r',
    '/tmp/ex.cjs',
    '--cpu-prof',
    '--cpu-prof-dir=/tmp',
    '--cpu-prof-name=' + n,
  ];
  const d = new Driver([...prof('g.prof'), '/tmp/cli.mjs', '--port', 17555], '2026-07-28');
  await d.initialize();
  await d.request('tools/list');
  const app = startNode([...prof('a.prof'), program('echo-apps'), 17555, 1]);
  await claimAll(d, await firstLine(app));
  for (let i = 0; i < N; i++) await d.call('bench__echo', args);
  for (const c of [app, d.child]) {
    c.kill('SIGUSR2');
    await new Promise((r) => c.on('exit', r));
  }
  for (const f of ['g', 'a']) {
    const p = JSON.parse(fs.readFileSync(`/tmp/${f}.prof`, 'utf8'));
    const by = new Map(p.nodes.map((n) => [n.id, n.callFrame]));
    const t = {};
    p.samples.forEach((s, i) => {
      const c: any = by.get(s);
      const key = c.functionName + ' ' + c.url.split('/').pop() + ':' + c.lineNumber;
      t[key] = (t[key] ?? 0) + p.timeDeltas[i];
    });
    console.log('==', k, f);
    for (const [n, v] of Object.entries(t)
      .sort((a: any, b: any) => b[1] - a[1])
      .slice(0, 17))
      console.log(((v as number) / N).toFixed(1).padStart(8), n);
  }
}
await stopAll();
