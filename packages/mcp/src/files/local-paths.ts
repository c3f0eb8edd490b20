import { type BigIntStats, constants } from 'node:fs';
import { lstat, open, readdir, realpath } from 'node:fs/promises';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A file inside the folders that may be read. Nothing of it has been read. */
export interface FoundFile {
  /** With every link resolved. */
  readonly path: string;
  readonly stats: BigIntStats;
  /** `--allow-files` covers it, so the person need not be asked. */
  readonly isAllowed: boolean;
}

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** Resolves `~` and `file:` URIs. One that names no local path gives `undefined`. */
function toPath(text: string): string | undefined {
  if (/^~($|[/\\])/.test(text)) return join(homedir(), text.slice(1));
  try {
    return /^file:/i.test(text) ? fileURLToPath(text) : text;
  } catch {
    return undefined;
  }
}

/**
 * The real path, even if the name on disk spells an accent or a space in another way, as names
 * from macOS do. A model cannot see the difference.
 */
async function findReal(path: string): Promise<string | undefined> {
  const exact = await realpath(path).catch(() => undefined);
  if (exact || dirname(path) === path) return exact;
  const parent = await findReal(dirname(path));
  if (!parent) return undefined;
  const wanted = basename(path).normalize('NFKC');
  const names = await readdir(parent).catch(() => []);
  const alike = names.filter((name) => name.normalize('NFKC') === wanted);
  const name = alike.length === 1 ? alike[0] : alike.find((each) => each === basename(path));
  return name && realpath(join(parent, name)).catch(() => undefined);
}

async function realFolders(folders: readonly string[]): Promise<string[]> {
  const real = await Promise.all(folders.map(findReal));
  return real.filter((folder) => folder !== undefined);
}

const toFolders = (texts: readonly string[]): string[] =>
  texts.flatMap((text) => toPath(text) ?? []).map((path) => resolve(path));

const MAX_PATH_LENGTH = 4096;

/** Finds the files that an agent on this computer names. */
export class LocalPaths {
  /** The folders of `--allow-files`. */
  readonly allowed: readonly string[];

  /**
   * @param stateFolder Holds secrets, and is never read.
   * @param savedFolder Holds files from results, which count as inside the client's roots.
   */
  constructor(
    allowFiles: readonly string[],
    private readonly stateFolder: string,
    private readonly savedFolder: string,
  ) {
    this.allowed = toFolders(allowFiles);
  }

  /** Whether the client's roots have no say in what the text means. */
  static isAbsolute(text: string): boolean {
    return isAbsolute(toPath(text) ?? '');
  }

  /**
   * Gives `undefined` alike for a file that is missing and for one that is outside, so that nobody
   * learns what is there. A relative path is tried in each root, the working folder, and each
   * allowed folder.
   */
  async find(text: string, rootUris: readonly string[]): Promise<FoundFile | undefined> {
    const given = toPath(text);
    if (!given || given.length > MAX_PATH_LENGTH) return undefined;
    const roots = toFolders(rootUris.filter((uri) => /^file:/i.test(uri)));
    const named = [...roots, ...this.allowed];
    const [realRoots, allowed, state, saved] = await Promise.all([
      realFolders(roots),
      realFolders(this.allowed),
      realFolders([resolve(this.stateFolder)]),
      realFolders([resolve(this.savedFolder)]),
    ]);
    const bases = [...roots, process.cwd(), ...this.allowed];
    for (const candidate of new Set(bases.map((base) => resolve(base, given)))) {
      // Only to look at a Windows share would send the user's credentials to its host.
      const isShare = candidate.startsWith('\\\\');
      if (isShare && !named.some((folder) => isInside(folder, candidate))) continue;
      const path = await findReal(candidate);
      if (!path) continue;
      const isIn = (folders: string[]): boolean => folders.some((each) => isInside(each, path));
      if (!isIn(saved) && (isIn(state) || !isIn([...realRoots, ...allowed]))) continue;
      const stats = await lstat(path, { bigint: true }).catch(() => undefined);
      if (stats) return { path, stats, isAllowed: isIn(allowed) };
    }
    return undefined;
  }
}

const IDENTITY = ['dev', 'ino', 'size', 'mtimeNs', 'ctimeNs'] as const;

/** The bytes of the very file that was found, or `undefined` if it has been changed or replaced. */
export async function readUnchanged({ path, stats }: FoundFile): Promise<Buffer | undefined> {
  // A pipe that has taken the file's place must not block the opening.
  const file = await open(path, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW);
  try {
    const isSame = async (): Promise<boolean> => {
      const now = await file.stat({ bigint: true });
      return IDENTITY.every((field) => now[field] === stats[field]);
    };
    if (!(await isSame()) || (await realpath(path)) !== path) return undefined;
    const bytes = Buffer.allocUnsafeSlow(Number(stats.size));
    for (let at = 0; at < bytes.length; ) {
      const { bytesRead } = await file.read(bytes, at, bytes.length - at, at);
      if (!bytesRead) return undefined;
      at += bytesRead;
    }
    return (await isSame()) ? bytes : undefined;
  } finally {
    await file.close();
  }
}
