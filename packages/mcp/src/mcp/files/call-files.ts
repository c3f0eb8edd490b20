import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import {
  type ActionEntry,
  type AttachedFile,
  FILE_REFERENCE,
  type FilePart,
  invalidParams,
} from '@tesseron/core/internal';
import { findFileFields, withValuesAt } from '@tesseron/core/internal/files';
import type { LocalPaths } from '../../files/local-paths.js';
import { limitError } from '../../helpers/limit-error.js';
import type { FileExchange } from '../../pairing/app-request.js';
import type { Pairing } from '../../pairing/pairing.js';
import { optionalText } from '../../protocol/manifest.js';
import { isCount, isString } from '../../schemas/keywords.js';
import type { Settings } from '../../settings/table.js';
import type { HeldBytes } from './held-bytes.js';
import {
  checkPath,
  type FileQuestions,
  type NamedFile,
  namesPath,
  readNamed,
  requireConsent,
} from './path-inputs.js';

/** Bytes of a result that came ahead of it. */
export interface SentFile {
  readonly name: string | undefined;
  readonly size: number;
  readonly parts: Buffer[];
  received: number;
}

const PART_BYTES = 192 * 1024;
/** So that the person can read the question to its end. */
const MAX_PATHS = 20;
const MAX_SENT_FILES = 100;
/** What a part costs beside its bytes, so that many tiny ones count too. */
const PART_OVERHEAD = 256;

/** The files of one call, each way. They pass in parts, so no frame or string holds a whole one. */
export class CallFiles implements FileExchange {
  attached: AttachedFile[] | undefined;
  #read: Buffer[] = [];
  #sent: Map<string, SentFile> | undefined;
  #heldBytes = 0;

  constructor(
    private readonly held: HeldBytes,
    private readonly settings: Settings,
  ) {}

  get partBytes(): number {
    // As base64 it is a third larger, and it needs room for the message around it.
    return Math.min(PART_BYTES, this.settings.maxFrameBytes >> 2);
  }

  /** Reads the files that the input names by path. The app sees only their names there. */
  async attach(
    input: unknown,
    { pairing, action }: { pairing: Pairing; action: ActionEntry },
    paths: LocalPaths,
    client: FileQuestions,
  ): Promise<unknown> {
    const fields = findFileFields(action.inputSchema, input).filter(namesPath);
    if (!fields.length) return input;
    if (fields.length > MAX_PATHS)
      throw invalidParams(`One call takes at most ${MAX_PATHS} paths.`);
    const files: NamedFile[] = [];
    for (const field of fields) files.push(await checkPath(field, paths, client, this.settings));
    for (const { size } of files) this.#hold(size);
    await requireConsent(files, pairing.app, client);
    for (const file of files) this.#read.push(await readNamed(file));
    this.attached = files.map(({ field: { path }, name, mimeType, size }, id) => {
      return { id, path, name, mimeType, size };
    });
    return files.reduce((value, { field, name }) => withValuesAt(value, field.path, [name]), input);
  }

  read({ id, offset }: Record<string, unknown>): FilePart {
    const bytes = isCount(id) ? this.#read[id] : undefined;
    if (!bytes || !isCount(offset)) {
      throw invalidParams('files/read needs the id of a file of this call, and an offset.');
    }
    return { data: bytes.subarray(offset, offset + this.partBytes).toString('base64') };
  }

  write({ id, name, size, offset, data }: Record<string, unknown>): void {
    if (!isCount(id) || !isCount(size) || !isString(data)) {
      throw invalidParams('files/write needs an id, a size and base64 data.');
    }
    const { maxFileBytes, maxMessageBytes } = this.settings;
    // One that fits in a message needs no saving.
    if (size > Math.max(maxFileBytes, maxMessageBytes)) {
      const what = `The action ran, but its file is too large, at ${size} bytes`;
      throw limitError(what, 'maxFileBytes', this.settings);
    }
    this.#sent ??= new Map();
    const reference = FILE_REFERENCE + id;
    // A call that is delivered again, after a reload, starts its files again.
    if (offset === 0) {
      if (this.#sent.size >= MAX_SENT_FILES) {
        const text = `The action ran, but a result holds at most ${MAX_SENT_FILES} large files.`;
        throw new TesseronError(TesseronErrorCode.HandlerError, text);
      }
      this.#sent.set(reference, { name: optionalText(name, 1000), size, parts: [], received: 0 });
    }
    const file = this.#sent.get(reference);
    const part = Buffer.from(data, 'base64');
    if (!file || offset !== file.received || file.received + part.length > file.size) {
      throw invalidParams(
        'files/write needs the parts of a file in order, and no more than its size.',
      );
    }
    this.#hold(Math.max(part.length, PART_OVERHEAD));
    file.parts.push(part);
    file.received += part.length;
  }

  /** What a block's reference stands for, if all of it has come. */
  sent(reference: string): SentFile | undefined {
    const file = this.#sent?.get(reference);
    return file?.received === file?.size ? file : undefined;
  }

  /** A finished call may be kept for a while, and must not keep its files. */
  release(): void {
    this.held.giveBack(this.#heldBytes);
    this.#heldBytes = 0;
    this.#read = [];
    this.#sent = undefined;
  }

  #hold(bytes: number): void {
    this.held.take(bytes);
    this.#heldBytes += bytes;
  }
}
