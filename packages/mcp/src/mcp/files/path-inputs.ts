import { basename } from 'node:path';
import { type TesseronError, TesseronErrorCode } from '@tesseron/core';
import {
  type ActionEntry,
  type AppMetadata,
  mayTakeFiles,
  messageOf,
} from '@tesseron/core/internal';
import { type FileField, isDataUrl, PICK, typeFor } from '@tesseron/core/internal/files';
import { mimeTypeOf } from '../../files/file-names.js';
import { type FoundFile, LocalPaths, readUnchanged } from '../../files/local-paths.js';
import { AdvisedError } from '../../helpers/advised-error.js';
import { clip, listSome } from '../../helpers/clip.js';
import { limitError } from '../../helpers/limit-error.js';
import type { Pairing } from '../../pairing/pairing.js';
import type { Settings } from '../../settings/table.js';
import type { McpClient } from '../clients/client.js';

export type PathField = FileField & { given: string };

/** A file that a call names, checked and not yet read. */
export interface NamedFile extends FoundFile {
  readonly field: PathField;
  readonly name: string;
  readonly mimeType: string;
  readonly size: number;
}

/** The agent's client. The page is never asked, since it is the one that would get the file. */
export interface FileQuestions {
  roots(): Promise<string[]>;
  confirm(question: string): Promise<boolean>;
}

const OTHER_WAYS = `give "${PICK}" for the user to choose the file in the app, or ask the user to start the gateway with --allow-files FOLDER`;

const refusal = (text: string, code: number = TesseronErrorCode.InputValidation): Error =>
  new AdvisedError(code, `${text} The action did not run.`);

/** In quotes, with nothing hidden: a line break or a change of direction could disguise the rest. */
const quoted = (text: string): string =>
  `"${text.replace(/["\p{C}\p{Zl}\p{Zp}]/gu, (each) => `\\u{${each.codePointAt(0)?.toString(16)}}`)}"`;

/** Where a field takes text too, only a `file:` URI is meant as a path. */
export const namesPath = (field: FileField): field is PathField =>
  !!field.given &&
  (field.takesText
    ? /^file:\//i.test(field.given)
    : field.given !== PICK && !isDataUrl(field.given));

/** An app whose SDK knows no files is shown, and sent, what it always was. */
export const takesFiles = ({ extensions }: Pairing, { inputSchema }: ActionEntry): boolean =>
  mayTakeFiles(inputSchema) && extensions.includes('files');

/** Whether any path could be read for this client. */
export const canGivePaths = ({ files: { paths }, declares }: McpClient): boolean =>
  !!paths && (paths.allowed.length > 0 || (declares.roots && declares.form));

async function locate(text: string, paths: LocalPaths, client: FileQuestions): Promise<FoundFile> {
  const direct = LocalPaths.isAbsolute(text) ? await paths.find(text, []) : undefined;
  if (direct) return direct;
  const roots = await client.roots();
  const found = await paths.find(text, roots);
  if (found) return found;
  const folders = [...roots, ...paths.allowed];
  const where = folders.length
    ? `No file ${quoted(clip(text, 300))} is inside the folders that may be read: ${listSome(folders, 10, quoted)}. Correct the path,`
    : 'This client names no folders that may be read. Instead,';
  throw refusal(`${where} ${OTHER_WAYS}.`);
}

export async function checkPath(
  field: PathField,
  paths: LocalPaths,
  client: FileQuestions,
  settings: Settings,
): Promise<NamedFile> {
  const found = await locate(field.given, paths, client);
  const shown = quoted(found.path);
  if (!found.stats.isFile()) throw refusal(`${shown} is not a plain file. Name one that is.`);
  const size = Number(found.stats.size);
  if (size > field.maxBytes) {
    throw refusal(
      `${shown} has ${size} bytes, and the app takes ${field.maxBytes}. Give a smaller file.`,
    );
  }
  if (size > settings.maxFileBytes) {
    throw limitError(`${shown} is too large, at ${size} bytes`, 'maxFileBytes', settings);
  }
  const name = basename(found.path).normalize('NFC');
  const mimeType = typeFor(name, await mimeTypeOf(name), field);
  if (field.mimeTypes.length && !field.mimeTypes.includes(mimeType)) {
    const types = listSome(field.mimeTypes, 20, (type) => clip(type, 100));
    throw refusal(
      `${shown} is ${mimeType} by its name, and the app takes ${types}. Give such a file.`,
    );
  }
  return { ...found, field, name, mimeType, size };
}

/** Throws unless the person agrees to every file that `--allow-files` does not cover. */
export async function requireConsent(
  files: NamedFile[],
  { name, origin }: AppMetadata,
  client: FileQuestions,
): Promise<void> {
  const lines = files
    .filter(({ isAllowed }) => !isAllowed)
    .map(({ path, size }) => `${quoted(path)} (${size} bytes)`);
  if (!lines.length) return;
  const app = `the app ${quoted(clip(name, 60))} at ${quoted(clip(origin, 300))}`;
  const agreed = await client.confirm(`Send ${lines.join(',\n')} to ${app}?`).catch((error) => {
    if (error?.code !== TesseronErrorCode.ElicitationNotAvailable) throw error;
    const text = `The user must agree before a file is sent, and this client cannot ask. Instead, ${OTHER_WAYS}.`;
    throw refusal(text, TesseronErrorCode.Unauthorized);
  });
  if (agreed) return;
  const text =
    'The user did not agree to send the file. Do not send it, or its content, in another way.';
  throw refusal(text, TesseronErrorCode.Cancelled);
}

export async function readNamed(file: NamedFile): Promise<Buffer> {
  const bytes = await readUnchanged(file).catch((error) => {
    throw refusal(
      `${quoted(file.path)} cannot be read (${error?.code ?? messageOf(error)}). Tell the user.`,
    );
  });
  if (bytes) return bytes;
  throw refusal(
    `${quoted(file.path)} changed before it was read. Call again to send it as it is now.`,
  );
}

/** An older SDK refuses whatever is given for a file, in words that suggest trying again. */
export function withAdviceForOldSdk(
  error: TesseronError,
  pairing: Pairing,
  action: ActionEntry,
): TesseronError {
  const isOld = mayTakeFiles(action.inputSchema) && !takesFiles(pairing, action);
  if (!isOld || error.code !== TesseronErrorCode.InputValidation) return error;
  const advice =
    "If that is about a file, no value will do: ask the user to update the app's Tesseron SDK, and any older gateway that is running.";
  return new AdvisedError(error.code, `${error.message}\n${advice}`, error.data);
}
