import type { Row } from './rows.js';

const LEFT = 200;
const PIXELS_PER_FLOOR = 110;
const ROW_HEIGHT = 58;
const TOP = 56;
const [OWN, PEER, INK] = ['#1f7a52', '#a7aeb8', '#22262b'];

const x = (ratio: number): number => Math.round(LEFT + ratio * PIXELS_PER_FLOOR);

function bar(ratio: number, y: number, colour: string): string {
  return `<rect x="${LEFT}" y="${y}" width="${x(ratio) - LEFT}" height="17" rx="2" fill="${colour}"/>
<text x="${Math.max(x(ratio), x(1.5)) + 8}" y="${y + 13}">${ratio.toFixed(2)}×</text>`;
}

function group({ figure, value, peer, target, higherIsBetter }: Row, index: number): string {
  const y = TOP + index * ROW_HEIGHT;
  return `<text x="16" y="${y + 14}" font-weight="600">${figure}</text>
<text x="16" y="${y + 32}" fill="#5c6570">${higherIsBetter ? 'higher' : 'lower'} is better</text>
${bar(value, y, OWN)}
${peer === undefined ? '' : bar(peer, y + 20, PEER)}
<path d="M${x(target)} ${y - 4}v45" stroke="${INK}" stroke-width="2"/>`;
}

/** Each figure as a ratio to the floor, beside the peer's, with a mark at the target. */
export function drawChart(rows: Row[], peerName: string): string {
  const width = Math.max(
    760,
    x(Math.max(...rows.flatMap(({ value, peer = 0 }) => [value, peer]))) + 70,
  );
  const height = TOP + rows.length * ROW_HEIGHT;
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="system-ui, sans-serif" font-size="13" fill="${INK}">
<title>Ratios to a bare relay, for Tesseron and ${peerName}</title>
<rect width="100%" height="100%" rx="8" fill="#fff"/>
<rect x="${LEFT}" y="16" width="12" height="12" fill="${OWN}"/><text x="${LEFT + 18}" y="27">Tesseron</text>
<rect x="${LEFT + 100}" y="16" width="12" height="12" fill="${PEER}"/><text x="${LEFT + 118}" y="27">${peerName}</text>
<path d="M${LEFT + 274} 14v16" stroke="${INK}" stroke-width="2"/><text x="${LEFT + 284}" y="27">target</text>
<path d="M${LEFT + 354} 14v16" stroke="${INK}" stroke-dasharray="3"/><text x="${LEFT + 364}" y="27">bare relay (1×)</text>
${rows.map(group).join('\n')}
<path d="M${x(1)} ${TOP - 10}V${height - 10}" stroke="${INK}" stroke-dasharray="3"/>
</svg>
`;
}
