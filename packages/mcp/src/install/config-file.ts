import { randomUUID } from 'node:crypto';
import type { Stats } from 'node:fs';
import * as fs from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { type Encoding, encode, PLAIN } from '../helpers/text-encoding.js';
import { decodeConfig } from './encoding.js';

export interface ConfigFile {
  text: string;
  encoding: Encoding;
  /** Absent if the file does not exist yet. */
  stats?: Stats;
}

function ifMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR') throw error;
  return undefined;
}

/** A file that does not exist reads as empty. */
export async function readConfig(path: string): Promise<ConfigFile> {
  const stats = await fs.stat(path).catch(ifMissing);
  if (!stats) return { text: '', encoding: PLAIN };
  if (!stats.isFile()) throw new Error('it is not a regular file');
  return { ...decodeConfig(await fs.readFile(path)), stats };
}

/** The file that a path leads to through any links, even one that is still to be made. */
async function followLinks(path: string): Promise<string> {
  const real = await fs.realpath(path).catch(ifMissing);
  if (real) return real;
  const target = await fs.readlink(path).catch(ifMissing);
  return target ? followLinks(resolve(await fs.realpath(dirname(path)), target)) : path;
}

/** Replaces the file in one step, so that a client never reads half of it. */
export async function writeConfig(
  path: string,
  { text, encoding, stats }: ConfigFile,
): Promise<void> {
  const target = await followLinks(path);
  // A rename would replace a read-only file without complaint.
  if (stats) await fs.access(target, fs.constants.W_OK);
  await fs.mkdir(dirname(target), { recursive: true });

  const draft = `${target}.${randomUUID()}.tmp`;
  const handle = await fs.open(draft, 'wx', stats?.mode);
  try {
    try {
      await handle.writeFile(encode(text, encoding));
      if (stats) {
        // Matters under sudo. Anyone else may not give a file away, and need not.
        await handle.chown(stats.uid, stats.gid).catch(() => {});
        await handle.chmod(stats.mode);
      }
      await handle.sync();
    } finally {
      await handle.close();
    }
    await fs.rename(draft, target);
  } catch (error) {
    await fs.rm(draft, { force: true });
    throw error;
  }
}
