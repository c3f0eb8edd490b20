import { isRecord, parseJson } from '@tesseron/core/internal';
import { EngineError } from './engine.js';

const FORMAT_VERSION = 1;

export const toRecord = (fields: object): string =>
  JSON.stringify({ version: FORMAT_VERSION, ...fields });

/**
 * A record that cannot be read counts as an outage, and never as absent. So in a rolling upgrade an
 * older node refuses nothing and overwrites nothing, and the client tries again.
 */
export function fromRecord<Fields>(text: string): Fields;
export function fromRecord<Fields>(text: string | undefined): Fields | undefined;
export function fromRecord<Fields>(text: string | undefined): Fields | undefined {
  if (text === undefined) return undefined;
  const record = parseJson(text);
  if (isRecord(record) && record.version === FORMAT_VERSION) return record as Fields;
  throw new EngineError('A stored record is damaged, or from a newer version. Update this node.');
}
