// npm run bench [-- --peers] [-- --chart FILE]
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { installSidePackages } from '../e2e/support/side-packages.js';
import { drawChart } from './chart.js';
import { PEERS_FOLDER, RELAY } from './peers.js';
import { compilePrograms, stopAll } from './processes.js';
import { SDK_FLOOR } from './subjects.js';
import { againstItself, againstTheFloor, isMet, type Row } from './targets.js';

const { values: options } = parseArgs({
  options: { peers: { type: 'boolean' }, chart: { type: 'string' } },
});

async function print(measured: AsyncGenerator<Row>): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const row of measured) {
    const { figure, detail, value, sdk, peer, target, higherIsBetter, unit } = row;
    const columns = [
      figure.padEnd(37),
      `${unit ? value.toFixed(2) : value}${unit}`.padStart(7),
      `${higherIsBetter ? '≥' : '≤'} ${target}`.padEnd(8),
      (isMet(row) ? 'met' : 'MISSED').padEnd(7),
      [
        detail,
        sdk && `${SDK_FLOOR.name} ${sdk.toFixed(2)}×`,
        peer && `${RELAY.name} ${peer.toFixed(2)}×`,
      ]
        .filter(Boolean)
        .join('; '),
    ];
    console.log(columns.join('  ').trimEnd());
    rows.push(row);
  }
  return rows;
}

if (options.peers) installSidePackages(PEERS_FOLDER);
compilePrograms();
console.log(
  `${cpus().length} × ${cpus()[0]?.model}, ${process.platform}, Node ${process.versions.node}\n`,
);
try {
  const floorRows = await print(againstTheFloor(options.peers ? [RELAY] : []));
  if (options.chart) writeFileSync(options.chart, drawChart(floorRows, RELAY.name));
  if (options.peers) {
    const [own, playwright] = await (await import('./shop-task.js')).shopTaskCosts();
    console.log('\nFind three products, add them, read the total. Tokens are o200k_base.');
    console.table({ Tesseron: own, '@playwright/mcp': playwright });
  }
  await print(againstItself());
} finally {
  await stopAll();
}
