// Loaded on demand. It is handed what it needs of the rest, so that bundlers need not split that up.

import { decodeBase64, isDataUrl, readDataUrl } from '../content/data-url.js';
import type { AttachedFile, FilePart, JsonSchema } from '../protocol/wire.js';
import type { FilePicker } from '../registry/action-context.js';
import type { Asker } from '../registry/registry.js';
import { type FileField, findFileFields, withValuesAt } from '../schema/file-fields.js';
import { PICK, typeFor } from '../schema/file-schema.js';
import type { Caller, Invocation } from './invocation.js';
import type { whileClockStops } from './questions.js';

interface Uses {
  askers: readonly Asker[];
  whileClockStops: typeof whileClockStops;
  error(code: 'InputValidation' | 'Cancelled', message: string): Error;
}

function toFile(parts: unknown[], name: string, claimedType: string, field: FileField): File {
  const { lastModified } = Object(parts[0]) as Partial<File>;
  const type = typeFor(name, claimedType, field);
  const file = new File(parts as BlobPart[], name, { type, lastModified });
  // So that a confirmation or a log shows which file it is.
  return Object.defineProperty(file, 'toJSON', { value: () => `${name} (${file.size} bytes)` });
}

async function fromGateway(
  caller: Caller,
  { id, name, mimeType, size }: AttachedFile,
  field: FileField,
  signal: AbortSignal,
): Promise<File[]> {
  const parts: Uint8Array[] = [];
  for (let offset = 0; offset < size; ) {
    const params = { invocationId: caller.invocationId, id, offset };
    const part = await caller.peer?.request<FilePart>('files/read', params, { signal });
    const bytes = decodeBase64(part?.data ?? '');
    if (!bytes.length) throw Error(`The gateway sent only ${offset} bytes of "${name}".`);
    parts.push(bytes);
    offset += bytes.length;
  }
  return [toFile(parts, name, mimeType, field)];
}

async function fromPerson(
  { name: action, caller: { agent } }: Invocation,
  pick: FilePicker,
  field: FileField,
  signal: AbortSignal,
): Promise<File[]> {
  const { given, description, mimeTypes, maxBytes, isListItem: multiple } = field;
  const suggestion = given === PICK ? undefined : given || undefined;
  const files = await pick({
    action,
    agent,
    description,
    suggestion,
    mimeTypes,
    maxBytes,
    multiple,
    signal,
  });
  return (files ?? []).map((file) => toFile([file], file.name, file.type, field));
}

/** Resolves to nothing where the input is to stay as it is. */
async function filesFor(
  field: FileField,
  invocation: Invocation,
  { askers, whileClockStops, error }: Uses,
): Promise<File[] | undefined> {
  const { path, given, takesText } = field;
  const { caller } = invocation;
  const label = path.length ? `"${path.join('.')}"` : 'the input';

  const attached = caller.files?.find((file) => JSON.stringify(file.path) === JSON.stringify(path));
  if (attached) {
    return whileClockStops(invocation, (signal) => fromGateway(caller, attached, field, signal));
  }
  if (given && isDataUrl(given)) {
    const data = readDataUrl(given);
    if (data) return [toFile([data.bytes], data.name ?? 'file', data.type, field)];
    if (takesText) return undefined;
    throw error(
      'InputValidation',
      `The data: URL for ${label} cannot be read. Write data:TYPE;name=NAME;base64,BASE64 or data:TYPE;name=NAME,TEXT.`,
    );
  }

  const pick = askers.filter(({ pickFile }) => pickFile).at(-1)?.pickFile;
  if (takesText || (given === undefined && !pick)) return undefined;
  if (!pick) {
    throw error(
      'InputValidation',
      `No path is read here, and this app has no file picker. Give ${label} as a data: URL.`,
    );
  }
  const files = await whileClockStops(invocation, (signal) =>
    fromPerson(invocation, pick, field, signal),
  );
  if (files.length) return files;
  throw error('Cancelled', `The user chose no file for ${label}, so the action did not run.`);
}

/** The call's input, with a `File` wherever its schema takes one. */
export async function withFiles(
  invocation: Invocation,
  schema: JsonSchema,
  uses: Uses,
): Promise<unknown> {
  const filled: [FileField, File[]][] = [];
  for (const field of findFileFields(schema, invocation.input)) {
    const files = await filesFor(field, invocation, uses);
    if (files) filled.push([field, files]);
  }
  // From the end, because several picked files move the items after them.
  return filled.reduceRight(
    (input, [{ path }, files]) => withValuesAt(input, path, files),
    invocation.input,
  );
}
