import { printable } from '../helpers/log.js';
import type { Settings } from '../settings/table.js';
import { UsageError } from '../settings/usage-error.js';
import { TrustFiles } from '../trust/trust-files.js';

type Print = (line: string) => void;

const storeOf = (settings: Settings): TrustFiles =>
  new TrustFiles(settings, (message) => process.stderr.write(`${printable(message)}\n`));

export function runApps(settings: Settings, print: Print): void {
  const store = storeOf(settings);
  const rows = store.all().map(({ id, appId, origin, agent }) => {
    const usedAt = new Date(store.lastSeen(id)?.usedAt ?? Number.NaN).toJSON();
    const lastUse = usedAt?.replace(/T(.{5}).*/, ' $1 UTC') ?? 'unknown';
    return [appId, origin, agent.name, lastUse].map(printable);
  });
  if (!rows.length) {
    print('No app is remembered.');
    return;
  }
  const table = [['APP', 'ORIGIN', 'AGENT', 'LAST USE'], ...rows];
  const widthOf = (column: number): number =>
    Math.max(...table.map((row) => row[column]?.length ?? 0));
  for (const row of table) {
    const cells = row.map((cell, column) => cell.padEnd(widthOf(column)));
    print(cells.join('  ').trimEnd());
  }
}

/** Takes an app id, or `APP@ORIGIN` for one of several with that id. */
export function runForget(app: string, settings: Settings, print: Print): void {
  const store = storeOf(settings);
  const trusts = store
    .all()
    .filter(({ appId, origin }) => [appId, `${appId}@${origin}`].includes(app));
  if (!trusts.length) {
    throw new UsageError(`No app ${JSON.stringify(app)} is remembered. See tesseron-mcp apps.`);
  }
  for (const trust of trusts) {
    store.forget(trust);
    print(printable(`Forgot ${trust.appId} from ${trust.origin} for ${trust.agent.name}.`));
  }
}
