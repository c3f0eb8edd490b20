// npm run bench [-- --peers] [-- --chart FILE] [-- --shop]
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { installSidePackages } from '../e2e/support/side-packages.js';
import { drawChart } from './chart.js';
import { REVISIONS } from './driver.js';
import { PEERS_FOLDER, RELAY } from './peers.js';
import { compilePrograms, stopAll } from './processes.js';
import { isMet, MACHINE, type Row } from './rows.js';
import { againstItself, againstTheFloor } from './targets.js';

const { values: options } = parseArgs({
  options: { peers: { type: 'boolean' }, chart: { type: 'string' }, shop: { type: 'boolean' } },
});

async function print(measured: AsyncGenerator<Row>): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const row of measured) {
    const { figure, detail, value, peer, target, higherIsBetter, unit } = row;
    const columns = [
      figure.padEnd(37),
      `${unit ? value.toFixed(2) : value}${unit}`.padStart(7),
      `${higherIsBetter ? '≥' : '≤'} ${target}`.padEnd(8),
      (isMet(row) ? 'met' : 'MISSED').padEnd(7),
      [detail, peer && `${RELAY.name} ${peer.toFixed(2)}×`].filter(Boolean).join('; '),
    ];
    console.log(columns.join('  ').trimEnd());
    rows.push(row);
  }
  return rows;
}

async function compareInTheShop(): Promise<void> {
  await (await import('./shop/compare.js')).compareInTheShop();
}

async function measureAll(): Promise<void> {
  compilePrograms();
  for (const revision of REVISIONS) {
    // The peer does not speak 2026-07-28.
    const peers = options.peers && revision === '2025-11-25' ? [RELAY] : [];
    console.log(`\nMCP ${revision}`);
    const rows = await print(againstTheFloor(revision, peers));
    if (options.chart && peers.length) writeFileSync(options.chart, drawChart(rows, RELAY.name));
  }
  if (options.peers) await compareInTheShop();
  console.log('\nAgainst itself');
  await print(againstItself());
}

if (options.peers || options.shop) installSidePackages(PEERS_FOLDER);
console.log(MACHINE);
try {
  await (options.shop ? compareInTheShop() : measureAll());
} finally {
  await stopAll();
}
