import { isRecord, type JsonSchema } from '@tesseron/core/internal';
import { isListableOutput } from './exact-schema.js';
import type { SchemaMode } from './input-schema.js';
import { portableSchema } from './portable-schema.js';

function takesOnlyObjects({ type, anyOf }: JsonSchema): boolean {
  return type ? type === 'object' : Array.isArray(anyOf) && anyOf.every(takesOnlyObjects);
}

/** Ajv puts field names into URIs, and throws on half a surrogate pair. */
function hasBrokenName(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(value).some(([key, item]) => /\p{Cs}/u.test(key) || hasBrokenName(item));
}

/**
 * The output schema to advertise, or `undefined` if it is beyond repair. Clients compile and
 * enforce it, so it always compiles, and accepts every value that the original does.
 *
 * @example
 * shapeOutput({ type: 'string', pattern: '(' }, 'portable'); // { type: 'string' }
 */
export function shapeOutput(original: unknown, mode: SchemaMode): JsonSchema | undefined {
  if (!isRecord(original)) return undefined;
  if (mode === 'exact' && isListableOutput(original) && !hasBrokenName(original)) return original;
  const shaped = portableSchema(original, 'output', (schema) =>
    // Without the word, older clients would get a union of objects wrapped in another object.
    schema && takesOnlyObjects(schema) ? { ...schema, type: 'object' } : schema,
  );
  return hasBrokenName(shaped) ? undefined : shaped;
}
