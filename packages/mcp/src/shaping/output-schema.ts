import { isRecord, type JsonSchema } from '@tesseron/core/internal';
import { isListableOutput } from './exact-schema.js';
import type { SchemaMode } from './input-schema.js';
import { portableSchema } from './portable-schema.js';

function takesOnlyObjects({ type, anyOf }: JsonSchema): boolean {
  return type ? type === 'object' : Array.isArray(anyOf) && anyOf.every(takesOnlyObjects);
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
  if (mode === 'exact' && isListableOutput(original)) return original;
  return portableSchema(original, 'output', (schema) =>
    // Without the word, older clients would get a union of objects wrapped in another object.
    schema && takesOnlyObjects(schema) ? { ...schema, type: 'object' } : schema,
  );
}
