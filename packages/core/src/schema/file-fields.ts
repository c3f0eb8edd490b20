import type { JsonSchema } from '../protocol/wire.js';
import {
  type FileRules,
  isFileSchema,
  isTextSchema,
  referredTo,
  rulesOf,
  schemasIn,
} from './file-schema.js';

type Key = string | number;

/** A place in an input where its schema takes a file. */
export interface FileField extends FileRules {
  path: Key[];
  /** Absent for a required file that was left out. */
  given: string | undefined;
  /** The schema takes plain text there too. */
  takesText: boolean;
  /** It is an item of a list, which may hold more files. */
  isListItem: boolean;
  description: string | undefined;
}

/** The gateway reads schemas that it cannot trust. */
const MAX_STEPS = 5_000_000;

const isContainer = (value: unknown): value is Record<Key, unknown> =>
  typeof value === 'object' && value !== null;

const propertiesOf = ({ properties }: JsonSchema): Record<Key, JsonSchema | undefined> =>
  Object(properties);

function memberOf(schema: JsonSchema, key: Key): unknown {
  const { prefixItems, items, additionalItems, additionalProperties } = schema;
  if (typeof key === 'string') {
    const properties = propertiesOf(schema);
    return Object.hasOwn(properties, key) ? properties[key] : additionalProperties;
  }
  if (Array.isArray(items)) return items[key] ?? additionalItems;
  return (Array.isArray(prefixItems) && prefixItems[key]) || items;
}

/** Where an input names files, or lacks one that it needs, in the order of the input. */
export function findFileFields(root: JsonSchema, input: unknown): FileField[] {
  const found: FileField[] = [];
  let stepsLeft = MAX_STEPS;

  const counted = <Item>(items: Item[]): Item[] => {
    stepsLeft -= items.length + 1;
    if (stepsLeft < 0) throw Error('The input is too intricate to find its files.');
    return items;
  };
  const listAt = (list: unknown): unknown[] => counted(Array.isArray(list) ? list : []);

  /** False for the branch of a union whose tag, such as `kind: "text"`, is another. */
  const mayApply = (schema: JsonSchema, value: unknown): boolean =>
    !isContainer(value) ||
    counted(Object.entries(propertiesOf(schema))).every(
      ([key, field]) =>
        field?.const === undefined || value[key] === undefined || value[key] === field.const,
    );

  const unfold = (given: unknown[], value: unknown): JsonSchema[] => {
    const schemas = new Set(schemasIn(counted(given)));
    for (const schema of schemas) {
      if (isFileSchema(schema)) continue;
      const { allOf, anyOf, oneOf } = schema;
      const branches = schemasIn([anyOf, oneOf].flatMap(listAt));
      const parts = [referredTo(schema, root), ...listAt(allOf)];
      for (const part of schemasIn(parts)) schemas.add(part);
      for (const branch of branches) {
        if (mayApply(Object(referredTo(branch, root) ?? branch), value)) schemas.add(branch);
      }
    }
    return [...schemas];
  };

  const note = (
    schemas: JsonSchema[],
    given: string | undefined,
    path: Key[],
    isListItem: boolean,
  ): void => {
    const files = schemas.filter(isFileSchema);
    const isChoice = (schema: JsonSchema): boolean =>
      given !== undefined && (schema.const === given || listAt(schema.enum).includes(given));
    if (!files.length || schemas.some(isChoice)) return;
    const descriptions = schemas.map(({ description }) => description);
    found.push({
      ...rulesOf(files),
      path,
      given,
      takesText: schemas.some(isTextSchema),
      isListItem,
      description: descriptions.find((text) => typeof text === 'string'),
    });
  };

  const visit = (given: unknown[], value: unknown, path: Key[], isListItem = false): void => {
    const schemas = unfold(given, value);
    if (typeof value === 'string' || value === undefined) note(schemas, value, path, isListItem);
    if (!schemas.length || !isContainer(value)) return;
    const isTuple = schemas.some(({ prefixItems, items }) => prefixItems || Array.isArray(items));
    const objects = schemas.filter(({ properties }) => properties);
    const required = listAt(objects[0]?.required).filter((key) =>
      objects.every((object) => listAt(object.required).includes(key)),
    );
    const keys = Array.isArray(value)
      ? value.keys()
      : new Set([...Object.keys(value), ...required.map(String)]);
    for (const key of keys) {
      const members = schemas.map((schema) => memberOf(schema, key));
      visit(members, value[key], [...path, key], Array.isArray(value) && !isTuple);
    }
  };

  visit([root], input, []);
  return found;
}

/** A copy with the value at a path replaced. In a list, several values can take one's place. */
export function withValuesAt(input: unknown, [key, ...rest]: Key[], values: unknown[]): unknown {
  if (key === undefined) return values[0];
  const member = withValuesAt((input as Record<Key, unknown>)[key], rest, values);
  if (!Array.isArray(input)) return { ...(input as object), [key]: member };
  const at = key as number;
  return [...input.slice(0, at), ...(rest.length ? [member] : values), ...input.slice(at + 1)];
}
