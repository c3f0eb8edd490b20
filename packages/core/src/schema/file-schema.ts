import type { JsonSchema } from '../protocol/wire.js';

/** What a field asks of its file. */
export interface FileRules {
  /** Empty if any type will do. */
  mimeTypes: string[];
  maxBytes: number;
}

/** What an agent gives for a file that the person is to choose. */
export const PICK = 'pick';

export const schemasIn = (list: unknown): JsonSchema[] =>
  Array.isArray(list) ? list.filter((schema) => schema && typeof schema === 'object') : [];

/** As `z.file()` writes it. OpenAPI's `format: binary` alone stays a string. */
export const isFileSchema = (schema: JsonSchema | undefined): boolean =>
  schema?.format === 'binary' && schema.contentEncoding === 'binary';

export const isTextSchema = (schema: JsonSchema): boolean =>
  !isFileSchema(schema) &&
  [schema.type].flat().includes('string') &&
  !('const' in schema || schema.enum);

export function referredTo({ $ref }: JsonSchema, root: JsonSchema): JsonSchema | undefined {
  if (typeof $ref !== 'string' || !$ref.startsWith('#')) return undefined;
  return $ref
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'))
    .reduce<JsonSchema | undefined>((at, key) => at?.[key] as JsonSchema, root);
}

/** The loosest rules of several file schemas, any one of which may apply. */
export function rulesOf(files: JsonSchema[]): FileRules {
  const typeLists = files.map((file) =>
    [file, ...schemasIn(file.anyOf)]
      .map(({ contentMediaType }) => contentMediaType)
      .filter((type) => typeof type === 'string'),
  );
  return {
    mimeTypes: typeLists.every(({ length }) => length) ? [...new Set(typeLists.flat())] : [],
    maxBytes: files.reduce(
      (most, { maxLength }) => Math.max(most, typeof maxLength === 'number' ? maxLength : Infinity),
      0,
    ),
  };
}

/** The type to hand a file over with, given the one that its system or its URL claims. */
export function typeFor(name: string, claimed: string, { mimeTypes }: FileRules): string {
  if (mimeTypes.includes(claimed)) return claimed;
  // Windows calls these Excel files.
  if (/\.csv$/i.test(name) && (!claimed || claimed === 'application/vnd.ms-excel'))
    return 'text/csv';
  return claimed || (mimeTypes.length === 1 && mimeTypes[0]) || 'application/octet-stream';
}

/**
 * A copy in which each file field is a string that says how to give a file. Its bounds move into
 * the words, since a client would apply them to the path.
 *
 * @param howToGive Is told whether the field takes plain text too.
 */
export function withFilesDescribed(
  root: JsonSchema,
  howToGive: (takesText: boolean) => string,
): JsonSchema {
  function describe(this: unknown, _key: string, value: JsonSchema | undefined): unknown {
    const schema = value?.$ref ? { ...referredTo(value, root), ...value } : value;
    if (!schema || !isFileSchema(schema)) return value;
    const { mimeTypes, maxBytes } = rulesOf([schema]);
    const facts = [mimeTypes.join(' or '), maxBytes < Infinity && `up to ${maxBytes} bytes`];
    const kind = `A file (${facts.filter(Boolean).join(', ')})`.replace(' ()', '');
    const how = `${kind}: ${howToGive(schemasIn(this).some(isTextSchema))}`;
    const description = schema.description ? `${schema.description}\n${how}` : how;
    return { type: 'string', format: 'binary', title: schema.title, description };
  }
  return JSON.parse(JSON.stringify(root, describe));
}
