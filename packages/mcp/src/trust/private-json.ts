import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { isRecord, parseJson } from '@tesseron/core/internal';
import { isPrivate, randomId } from '../helpers/secrets.js';
import { decode } from '../helpers/text-encoding.js';

const FORMAT_VERSION = 1;

/** A rename is atomic, so a kill leaves the old file or the new one. */
export function writePrivateJson(file: string, fields: object): void {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  const draft = `${file}.${randomId(6)}.tmp`;
  try {
    writeFileSync(draft, JSON.stringify({ version: FORMAT_VERSION, ...fields }), { mode: 0o600 });
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Gives nothing if there is no such file. Throws with the cause if it must not be used. */
export function readPrivateJson(file: string): Record<string, unknown> | undefined {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats) return undefined;
  if (!isPrivate(stats)) throw new Error('Other users can read or own it.');
  const fields = parseJson(decode(readFileSync(file)).text);
  if (!isRecord(fields) || typeof fields.version !== 'number') throw new Error('It is damaged.');
  if (fields.version !== FORMAT_VERSION) throw new Error('A newer Tesseron wrote it.');
  return fields;
}
