import { mkdir, open, readdir, rm, stat, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { Readable } from 'node:stream';
import { MAX_TIMER_MS } from '@tesseron/core/internal';
import { fireAndForget } from '../helpers/fire-and-forget.js';
import { isPrivate, randomId } from '../helpers/secrets.js';
import type { NewFile, SavedFile, SavedFiles } from './file-access.js';
import { attachmentHeader, safeFileName } from './file-names.js';

export interface FileStoreOptions {
  /** Made on first use. Gateways may share it. */
  folder: string;
  keepMs: number;
  maxBytes: number;
  maxBytesPerOwner: number;
  maxFiles?: number;
  maxFilesPerOwner?: number;
}

interface Entry {
  /** The file's own folder. */
  folder: string;
  size: number;
  expiry: NodeJS.Timeout;
  /** Absent for what another process saved, which is only cleared away. */
  own?: { owner: string; name: string; mimeType: string };
}

/** Each file has a folder, whose name holds the format's version, when it expires, and the id. */
const FOLDER_NAME = /^v1-(\d+)-([\w-]+)$/;
const ID_BYTES = 16;

/** A download is never a page of this origin, whatever its type. */
const DOWNLOAD_HEADERS = {
  'x-content-type-options': 'nosniff',
  'content-security-policy': "sandbox; default-src 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
};

const sum = (sizes: number[]): number => sizes.reduce((total, size) => total + size, 0);

/**
 * Files from results, on disk for a while. One store serves any number of owners.
 *
 * @example
 * const { id } = await store.of('grant 1').save({ name: 'a.pdf', mimeType, parts: [bytes] });
 * const response = await store.download(id);
 */
export class FileStore {
  readonly #options: Required<FileStoreOptions>;
  /** By id, oldest first. */
  readonly #entries = new Map<string, Entry>();
  readonly #leftoversFound: Promise<void>;

  constructor(options: FileStoreOptions) {
    const folder = resolve(options.folder);
    this.#options = { maxFiles: 10_000, maxFilesPerOwner: 100, ...options, folder };
    this.#leftoversFound = this.#findLeftovers();
  }

  of(owner: string): SavedFiles {
    const maxBytes = Math.min(this.#options.maxBytes, this.#options.maxBytesPerOwner);
    return { maxBytes, save: (file) => this.#save(owner, file, maxBytes) };
  }

  /** The answer to a request for a link. */
  async download(id: string): Promise<Response> {
    const { folder = '', size, own } = this.#entries.get(id) ?? {};
    const file = own?.name && (await open(join(folder, own.name)).catch(() => undefined));
    if (!own || !file) {
      const text = 'This link has expired, or is not whole. Ask for the file again.\n';
      return new Response(text, { status: 404, headers: DOWNLOAD_HEADERS });
    }
    const headers = {
      ...DOWNLOAD_HEADERS,
      'content-type': own.mimeType,
      'content-length': `${size}`,
      'content-disposition': attachmentHeader(own.name),
    };
    return new Response(Readable.toWeb(file.createReadStream()) as ReadableStream, { headers });
  }

  /** Its links stop working at once. */
  async removeAll(owner: string): Promise<void> {
    await this.#leftoversFound;
    await Promise.all(this.#ofOwner(owner).map(([id]) => this.#remove(id)));
  }

  /** Files stay, so that a path outlives a short run. The next store clears them when they expire. */
  async close(): Promise<void> {
    await this.#leftoversFound;
    for (const { expiry } of this.#entries.values()) clearTimeout(expiry);
    this.#entries.clear();
  }

  async #save(owner: string, file: NewFile, maxBytes: number): Promise<SavedFile> {
    const { keepMs } = this.#options;
    const size = sum(file.parts.map(({ length }) => length));
    if (size > maxBytes) throw new Error(`saved files may take only ${maxBytes} bytes`);
    await this.#leftoversFound;
    const id = randomId(ID_BYTES);
    const folder = join(this.#options.folder, `v1-${Date.now() + keepMs}-${id}`);
    // Before it is written, so that saves side by side keep to the bounds.
    const entry = this.#add(id, folder, size, keepMs);
    entry.own = { owner, name: '', mimeType: file.mimeType };
    try {
      await this.#makeRoom(owner);
      const name = await safeFileName(file.name, file.mimeType);
      const path = join(folder, name);
      await this.#makePrivate(folder);
      await writeFile(path, file.parts, { mode: 0o600, flag: 'wx' });
      if (!this.#entries.has(id)) throw new Error('it was removed while it was being written');
      entry.own.name = name;
      return { id, name, path, keptMs: keepMs };
    } catch (error) {
      await this.#remove(id, entry);
      // The system's own message would show a path of the server.
      const { code } = error as NodeJS.ErrnoException;
      throw code ? new Error(`the gateway cannot write to its folder for files (${code})`) : error;
    }
  }

  async #makePrivate(fileFolder: string): Promise<void> {
    const { folder } = this.#options;
    await mkdir(folder, { recursive: true, mode: 0o700 });
    if (!isPrivate(await stat(folder))) {
      throw new Error("other users can read or own the gateway's folder for files");
    }
    await mkdir(fileFolder, { mode: 0o700 });
  }

  #add(id: string, folder: string, size: number, keepMs: number): Entry {
    const expiry = setTimeout(() => fireAndForget(this.#remove(id)), keepMs).unref();
    const entry = { folder, size, expiry };
    this.#entries.set(id, entry);
    return entry;
  }

  #ofOwner(owner: string): [string, Entry][] {
    return [...this.#entries].filter(([, { own }]) => own?.owner === owner);
  }

  async #makeRoom(owner: string): Promise<void> {
    const { maxBytes, maxFiles, maxBytesPerOwner, maxFilesPerOwner } = this.#options;
    const removals: Promise<void>[] = [];
    const trim = (entries: [string, Entry][], mostBytes: number, mostFiles: number): void => {
      let bytes = sum(entries.map(([, { size }]) => size));
      let count = entries.length;
      for (const [id, { size }] of entries) {
        if (bytes <= mostBytes && count <= mostFiles) return;
        removals.push(this.#remove(id));
        bytes -= size;
        count--;
      }
    };
    trim(this.#ofOwner(owner), maxBytesPerOwner, maxFilesPerOwner);
    trim([...this.#entries], maxBytes, maxFiles);
    await Promise.all(removals);
  }

  async #remove(id: string, entry = this.#entries.get(id)): Promise<void> {
    if (!entry) return;
    this.#entries.delete(id);
    clearTimeout(entry.expiry);
    // What cannot be removed now is found again at the next start.
    await rm(entry.folder, { recursive: true, force: true }).catch(() => {});
  }

  /** What earlier gateways left counts against the bound, and goes when it expires. */
  async #findLeftovers(): Promise<void> {
    const names = await readdir(this.#options.folder).catch(() => []);
    for (const name of names.sort()) {
      const [, expiresAt, id] = FOLDER_NAME.exec(name) ?? [];
      if (!id) continue;
      const folder = join(this.#options.folder, name);
      const msLeft = Math.min(Number(expiresAt) - Date.now(), MAX_TIMER_MS);
      this.#add(id, folder, await sizeOfFolder(folder).catch(() => 0), Math.max(0, msLeft));
      if (msLeft <= 0) await this.#remove(id);
    }
  }
}

async function sizeOfFolder(folder: string): Promise<number> {
  const files = await Promise.all((await readdir(folder)).map((name) => stat(join(folder, name))));
  return sum(files.map(({ size }) => size));
}
