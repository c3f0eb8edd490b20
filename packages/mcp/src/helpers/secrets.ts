import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import {
  linkSync,
  mkdirSync,
  readFileSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { UsageError } from '../settings/usage-error.js';
import { decode } from './text-encoding.js';

// The digit is the file format's version.
const PREFIX = 'tsr1_';

export const randomId = (bytes = 24): string => randomBytes(bytes).toString('base64url');

/** Compares in constant time. Hashing first hides the length too. */
export function sameSecret(given: string, expected: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(given), digest(expected));
}

function create(directory: string, file: string): void {
  mkdirSync(directory, { recursive: true, mode: 0o700 });
  const draft = `${file}.${randomId(6)}`;
  writeFileSync(draft, `${PREFIX}${randomId(32)}\n`, { mode: 0o600, flag: 'wx' });
  try {
    // A link appears whole and never replaces, so gateways that start together agree on one secret.
    linkSync(draft, file);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  } finally {
    rmSync(draft);
  }
}

/** Windows has no such bits. There the profile folder's own permissions keep others out. */
export const isPrivate = ({ mode, uid }: Stats): boolean =>
  !process.getuid || (!(mode & 0o077) && uid === process.getuid());

export const stateFolder = (stateDir: string | undefined): string =>
  stateDir ?? join(homedir(), '.tesseron');

export const secretPath = (name: string, stateDir: string | undefined): string =>
  join(stateFolder(stateDir), name);

/** Reads a secret that only this OS user can read, and makes it on first use. */
export function loadSecret(name: string, stateDir: string | undefined): string {
  const file = secretPath(name, stateDir);
  try {
    if (!statSync(file, { throwIfNoEntry: false })) create(join(file, '..'), file);
    if (!isPrivate(statSync(file))) {
      throw new UsageError(`Other users can read or own ${file}. Delete it to get a new secret.`);
    }
    const secret = decode(readFileSync(file)).text.trim();
    if (new RegExp(`^${PREFIX}[\\w-]{43}$`).test(secret)) return secret;
    throw new UsageError(`${file} is not a secret that this version knows. Delete it, or update.`);
  } catch (error) {
    if (error instanceof UsageError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    throw new UsageError(`Cannot use ${file} (${code}). Choose another folder with --state-dir.`);
  }
}
