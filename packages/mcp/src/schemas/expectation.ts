import { isRecord, type JsonSchema } from '@tesseron/core/internal';
import { isFileSchema } from '@tesseron/core/internal/files';
import { clip, listSome } from '../helpers/clip.js';
import {
  declaredTypes,
  isString,
  isVacuousBound,
  listedValues,
  listOf,
  memberSchema,
  restOf,
  tupleOf,
} from './keywords.js';
import { unfold } from './references.js';

const MAX_SCHEMAS = 64;
const MAX_LENGTH = 500;

const BOUNDS = Object.entries({
  minimum: 'at least #',
  exclusiveMinimum: 'greater than #',
  maximum: 'at most #',
  exclusiveMaximum: 'less than #',
  multipleOf: 'a multiple of #',
  minLength: 'length at least #',
  maxLength: 'length at most #',
  minItems: 'length at least #',
  maxItems: 'length at most #',
});

function showValue(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? '[…]' : '{…}';
  return JSON.stringify(isString(value) ? clip(value, 60) : value);
}

const typeName = (schema: unknown): string | undefined =>
  isRecord(schema) ? declaredTypes(schema)?.join(' or ') : undefined;

function describeMembers(schema: JsonSchema): string | undefined {
  const tuple = tupleOf(schema);
  if (tuple) return `items in order: ${listSome(tuple, 12, (item) => typeName(item) ?? 'any')}`;
  const itemType = typeName(restOf(schema));
  if (itemType) return `each item ${itemType}`;
  const required = listOf(schema.required);
  return required.length ? `needs ${listSome(required, 12, showValue)}` : undefined;
}

function describeOne(schema: JsonSchema): string {
  if (isFileSchema(schema)) return 'a file';
  const details = BOUNDS.filter(
    ([keyword]) => Number.isFinite(schema[keyword]) && !isVacuousBound(schema[keyword]),
  ).map(([keyword, phrase]) => phrase.replace('#', String(schema[keyword])));
  if (isString(schema.format)) details.push(`format ${clip(schema.format, 40)}`);
  else if (isString(schema.pattern)) details.push(`pattern ${clip(schema.pattern, 120)}`);
  const members = describeMembers(schema);
  if (members) details.push(members);
  const type = typeName(schema);
  if (!details.length) return type ?? '';
  return `${type ?? 'a value'} (${details.join(', ')})`;
}

/** What a schema takes at a path, in words, such as `integer (at least 1)`. Empty if unknown. */
export function expectationAt(root: JsonSchema, path: (string | number)[]): string {
  let schemas = unfold(root, [root], MAX_SCHEMAS);
  for (const key of path) {
    const members = schemas.map((schema) => memberSchema(schema, key));
    schemas = unfold(root, members, MAX_SCHEMAS);
  }
  const values = schemas.flatMap((schema) => listedValues(schema)?.slice(0, 1000) ?? []);
  const choices = [...new Set(values)];
  const phrases = schemas.filter((schema) => !listedValues(schema)).map(describeOne);
  phrases.unshift(`${choices.length > 1 ? 'one of ' : ''}${listSome(choices, 20, showValue)}`);
  return clip([...new Set(phrases)].filter(Boolean).join(' or '), MAX_LENGTH);
}
