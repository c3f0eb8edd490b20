import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { RememberStore } from '@tesseron/core';
import { parseJson } from '@tesseron/core/internal';

/** A private file in the state folder. `key` is the app's id and the gateway's URL. */
export function fileStore(key: string): RememberStore {
  const folder = join(process.env.TESSERON_STATE_DIR || join(homedir(), '.tesseron'), 'agents');
  const digest = createHash('sha256').update(key).digest('hex').slice(0, 16);
  const file = join(folder, `${key.split(' ')[0]?.slice(0, 100)}-${digest}.json`);
  return {
    load() {
      const stats = statSync(file, { throwIfNoEntry: false });
      if (!stats) return undefined;
      // Windows has no such bits. There the profile folder's own permissions keep others out.
      if (process.getuid && (stats.mode & 0o077 || stats.uid !== process.getuid())) {
        throw new Error(`Other users can read or own ${file}. Delete it.`);
      }
      const record = parseJson(readFileSync(file, 'utf8').trim());
      if ((record as { version?: unknown } | undefined)?.version === 1) return record as never;
      throw new Error(`${file} is damaged, or from a newer version. Delete it, or update.`);
    },
    save(record) {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      const draft = `${file}.${randomUUID()}.tmp`;
      try {
        writeFileSync(draft, JSON.stringify(record), { mode: 0o600 });
        // A rename is atomic, so a kill leaves the old file or the new one.
        renameSync(draft, file);
      } finally {
        rmSync(draft, { force: true });
      }
    },
  };
}
