import { mkdirSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isRecord, messageOf } from '@tesseron/core/internal';
import { type Logger, readPrivateJson, UsageError, writePrivateJson } from '@tesseron/mcp/internal';
import { digest } from './sealing.js';

export interface Entry {
  value: string | Record<string, string>;
  expiresAt: number;
}

/** The folders that this process has locked. A lock with its pid may also be an earlier container's. */
const locked = new Set<string>();

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** The embedded engine's keys on disk: a private file for each, and a lock for the folder. */
export class StateFolder {
  readonly #folder: string;
  readonly #lock: string;

  constructor(folder: string) {
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      this.#folder = realpathSync(folder);
      this.#lock = join(this.#folder, 'lock');
      this.#takeLock();
    } catch (error) {
      if (error instanceof UsageError) throw error;
      const { code } = error as NodeJS.ErrnoException;
      throw new UsageError(`Cannot use ${folder} (${code}). Choose another with --state-dir.`);
    }
  }

  /** A file that cannot be read is reported and left alone. */
  load(log: Logger): Map<string, Entry> {
    const entries = new Map<string, Entry>();
    for (const name of readdirSync(this.#folder)) {
      const file = join(this.#folder, name);
      if (name.endsWith('.tmp')) rmSync(file, { force: true });
      if (!name.endsWith('.json')) continue;
      try {
        const { key, value, expiresAt } = readPrivateJson(file) ?? {};
        const isWhole = typeof value === 'string' || isRecord(value);
        if (typeof key !== 'string' || typeof expiresAt !== 'number' || !isWhole) {
          throw new Error('It is damaged.');
        }
        // A copy under another name would come back after its key was deleted.
        if (file !== this.#fileOf(key)) throw new Error('It has been renamed or copied.');
        entries.set(key, { value: value as Entry['value'], expiresAt });
      } catch (error) {
        log.warn(`Ignored ${file}. ${messageOf(error)}`);
      }
    }
    return entries;
  }

  write(key: string, entry: Entry | undefined): void {
    if (entry) writePrivateJson(this.#fileOf(key), { key, ...entry });
    else rmSync(this.#fileOf(key), { force: true });
  }

  close(): void {
    if (locked.delete(this.#folder)) rmSync(this.#lock, { force: true });
  }

  #fileOf(key: string): string {
    return join(this.#folder, `${digest(key)}.json`);
  }

  #takeLock(): void {
    const pid = Number(readFileSync(this.#lock, { encoding: 'utf8', flag: 'a+' }));
    if (pid === process.pid ? locked.has(this.#folder) : isRunning(pid)) {
      throw new UsageError(
        `Process ${pid} is using ${this.#folder}. Several nodes need --redis-url. If none is running, delete ${this.#lock}.`,
      );
    }
    writeFileSync(this.#lock, `${process.pid}`);
    locked.add(this.#folder);
  }
}
