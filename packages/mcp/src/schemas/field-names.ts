// Model APIs refuse a whole request over one field named like `$top` or `名前`.

import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import { isRecord, type JsonSchema } from '@tesseron/core/internal';
import { clip } from '../helpers/clip.js';
import { addToDescription, isString, listOf, mapSubschemas, memberSchema } from './keywords.js';
import { isPortableField, portableFieldName } from './names.js';
import { everySchemaIn, unfold } from './references.js';

const MAX_DEPTH = 1024;

interface Renames {
  listedByOwn: Map<string, string>;
  ownByListed: Map<string, string>;
}

const renamesByRoot = new WeakMap<JsonSchema, Renames>();

const fieldsOf = ({ properties, required }: JsonSchema): string[] => [
  ...(isRecord(properties) ? Object.keys(properties) : []),
  ...listOf(required).filter(isString),
];

/** One table for the whole schema, so that a field has one name in every branch of a union. */
function renamesIn(root: JsonSchema): Renames {
  const known = renamesByRoot.get(root);
  if (known) return known;
  const renames: Renames = { listedByOwn: new Map(), ownByListed: new Map() };
  const fields = new Set([...everySchemaIn(root)].flatMap(fieldsOf));
  for (const own of fields) {
    if (isPortableField(own)) continue;
    const listed = portableFieldName(
      own,
      (name) => fields.has(name) || renames.ownByListed.has(name),
    );
    renames.listedByOwn.set(own, listed);
    renames.ownByListed.set(listed, own);
  }
  renamesByRoot.set(root, renames);
  return renames;
}

/** The name under which a model is shown one of the original schema's fields. */
export const listedName = (original: JsonSchema, field: string): string =>
  renamesIn(original).listedByOwn.get(field) ?? field;

/** A portable form of `original`, with its fields under their listed names. */
export function withListedNames(portable: JsonSchema, original: JsonSchema): JsonSchema {
  if (!renamesIn(original).listedByOwn.size) return portable;
  const schema = mapSubschemas(portable, (subschema) => withListedNames(subschema, original));
  if (fieldsOf(schema).every(isPortableField)) return schema;
  const fields = Object.entries(schema.properties as Record<string, JsonSchema>);
  for (const [name, field] of fields) {
    if (!isPortableField(name))
      addToDescription(field, `The app calls this ${JSON.stringify(clip(name, 200))}.`);
  }
  schema.properties = Object.fromEntries(
    fields.map(([name, field]) => [listedName(original, name), field]),
  );
  schema.required &&= (schema.required as string[]).map((name) => listedName(original, name));
  // It describes the app's own names.
  delete schema.propertyNames;
  return schema;
}

/**
 * The value with the app's own names for its fields. Only a key that the schema declares at that
 * place is changed, so free-form data stays as it came.
 */
export function withOwnNames(
  root: JsonSchema,
  schemas: unknown[],
  value: unknown,
  depth = 0,
): unknown {
  const { ownByListed } = renamesIn(root);
  if (!ownByListed.size || typeof value !== 'object' || value === null || depth > MAX_DEPTH)
    return value;
  const candidates = unfold(root, schemas);
  const member = (key: string | number, given: unknown): unknown =>
    withOwnNames(
      root,
      candidates.map((schema) => memberSchema(schema, key)),
      given,
      depth + 1,
    );
  const entries = Object.entries(value);
  const members = entries.map(([key, given], index): [string, unknown] => {
    if (Array.isArray(value)) return [key, member(index, given)];
    const own = ownByListed.get(key);
    if (own === undefined || !candidates.some((schema) => fieldsOf(schema).includes(own))) {
      return [key, member(key, given)];
    }
    if (!Object.hasOwn(value, own)) return [own, member(own, given)];
    const text = `"${key}" and ${JSON.stringify(clip(own, 200))} are one field. Give only the first.`;
    throw new TesseronError(TesseronErrorCode.InputValidation, text);
  });
  if (members.every(([key, each], at) => key === entries[at]?.[0] && each === entries[at][1]))
    return value;
  return Array.isArray(value) ? members.map(([, item]) => item) : Object.fromEntries(members);
}
