import { isRecord, type JsonSchema } from '@tesseron/core/internal';

type Check = (value: unknown) => boolean;

const TYPES = new Set(['string', 'number', 'integer', 'boolean', 'object', 'array', 'null']);
const MAX_PATTERN_LENGTH = 1000;

export const isString = (value: unknown): value is string => typeof value === 'string';
export const isCount = (value: unknown): value is number =>
  Number.isSafeInteger(value) && (value as number) >= 0;
export const isFilledArray = (value: unknown): value is unknown[] =>
  Array.isArray(value) && value.length > 0;
export const isSchema = (value: unknown): boolean => isRecord(value) || isBoolean(value);
const isTypeName = (value: unknown): value is string => TYPES.has(value as string);
const isBoolean = (value: unknown): boolean => typeof value === 'boolean';

/** Validators in other languages refuse Unicode property escapes, which are slow to compile too. */
export function isPortablePattern(pattern: unknown): boolean {
  if (!isString(pattern) || pattern.length > MAX_PATTERN_LENGTH || /\\p\{/i.test(pattern)) {
    return false;
  }
  try {
    return Boolean(new RegExp(pattern, 'u'));
  } catch {
    return false;
  }
}

function isType(type: unknown): boolean {
  if (!isFilledArray(type)) return isTypeName(type);
  return type.length <= TYPES.size && type.every(isTypeName);
}

/** The keywords that hold no schema, each with the test of a well-formed value. */
export const PLAIN_KEYWORDS: ReadonlyMap<string, Check> = new Map(
  Object.entries<Check>({
    type: isType,
    title: isString,
    description: isString,
    default: () => true,
    examples: Array.isArray,
    deprecated: isBoolean,
    readOnly: isBoolean,
    writeOnly: isBoolean,
    const: () => true,
    enum: isFilledArray,
    minimum: Number.isFinite,
    maximum: Number.isFinite,
    exclusiveMinimum: Number.isFinite,
    exclusiveMaximum: Number.isFinite,
    multipleOf: (value) => Number.isFinite(value) && (value as number) > 0,
    minLength: isCount,
    maxLength: isCount,
    pattern: isPortablePattern,
    format: isString,
    contentEncoding: isString,
    contentMediaType: isString,
    minItems: isCount,
    maxItems: isCount,
    uniqueItems: isBoolean,
    minProperties: isCount,
    maxProperties: isCount,
    required: (value) => Array.isArray(value) && value.every(isString),
  }),
);

const holding = (kind: 'one' | 'list' | 'map', keywords: string): [string, typeof kind][] =>
  keywords.split(' ').map((keyword) => [keyword, kind]);

/** The keywords that hold one schema, a list of them, or a map from names to them. */
export const SCHEMA_KEYWORDS = new Map([
  ...holding('one', 'items additionalItems unevaluatedItems contains not if then else'),
  ...holding('one', 'additionalProperties unevaluatedProperties propertyNames'),
  ...holding('list', 'anyOf oneOf allOf prefixItems'),
  ...holding('map', 'properties patternProperties dependentSchemas $defs definitions'),
]);

/** The schemas directly inside a schema. Defaults, examples and the like are data, and left out. */
export function subschemasOf(schema: JsonSchema): JsonSchema[] {
  const found: JsonSchema[] = [];
  for (const keyword in schema) {
    const kind = SCHEMA_KEYWORDS.get(keyword);
    if (!kind) continue;
    const value = schema[keyword];
    const members = kind === 'map' && isRecord(value) ? Object.values(value) : value;
    for (const member of Array.isArray(members) ? members : [members]) {
      if (isRecord(member)) found.push(member);
    }
  }
  return found;
}

/** The types that `type` names, or `undefined` if it is absent or malformed. */
export function declaredTypes({ type }: JsonSchema): string[] | undefined {
  if (!isType(type)) return undefined;
  return isString(type) ? [type] : (type as string[]);
}

export function jsonTypeOf(value: unknown): string {
  if (value === null) return 'null';
  return Array.isArray(value) ? 'array' : typeof value;
}

/** The values that `const` or `enum` allows, or `undefined` if the schema has neither. */
export function listedValues(schema: JsonSchema): unknown[] | undefined {
  if ('const' in schema) return [schema.const];
  return isFilledArray(schema.enum) ? schema.enum : undefined;
}

/** An array's leading positions, in either draft's spelling. */
export function tupleOf({ prefixItems, items }: JsonSchema): unknown[] | undefined {
  if (Array.isArray(prefixItems)) return prefixItems;
  return Array.isArray(items) ? items : undefined;
}

/** The schema of the items that follow a tuple's positions, or of all items. */
export function restOf(schema: JsonSchema): unknown {
  return Array.isArray(schema.items) ? schema.additionalItems : schema.items;
}

/** The schema for one item or property, or `undefined` if none is sure to apply. */
export function memberSchema(schema: JsonSchema, key: string | number): unknown {
  if (typeof key === 'number') return tupleOf(schema)?.[key] ?? restOf(schema);
  const { properties } = schema;
  if (isRecord(properties) && Object.hasOwn(properties, key)) return properties[key];
  // An app's patterns are never run, since one can take for ever.
  return schema.patternProperties ? undefined : schema.additionalProperties;
}

const NONE: readonly unknown[] = [];

/** The value of a keyword such as `allOf`, or an empty list if it is absent or malformed. */
export const listOf = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : NONE);

/** Some libraries give every integer these bounds, which tell a reader nothing. */
export const isVacuousBound = (bound: unknown): boolean =>
  bound === Number.MAX_SAFE_INTEGER || bound === Number.MIN_SAFE_INTEGER;

/** A copy of the schema in which `change` has been applied to each schema directly inside it. */
export function mapSubschemas(
  schema: JsonSchema,
  change: (subschema: JsonSchema) => JsonSchema,
): JsonSchema {
  const one = (value: unknown): unknown => (isRecord(value) ? change(value) : value);
  const mapped = Object.entries(schema).map(([keyword, value]) => {
    const kind = SCHEMA_KEYWORDS.get(keyword);
    if (!kind) return [keyword, value];
    if (Array.isArray(value)) return [keyword, value.map(one)];
    if (kind !== 'map' || !isRecord(value)) return [keyword, one(value)];
    return [
      keyword,
      Object.fromEntries(Object.entries(value).map(([name, each]) => [name, one(each)])),
    ];
  });
  return Object.fromEntries(mapped);
}

/** Says in words what a schema can no longer say in keywords. */
export function addToDescription(schema: JsonSchema, sentence: string): void {
  schema.description = `${schema.description ?? ''} ${sentence}`.trimStart();
}
