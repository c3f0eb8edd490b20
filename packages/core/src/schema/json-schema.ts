import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { messageOf } from '../protocol/errors.js';
import type { JsonSchema } from '../protocol/wire.js';

// What zod, Valibot and ArkType each need in order to describe a date or a transform, not throw.
const libraryOptions = {
  unrepresentable: 'any',
  errorMode: 'ignore',
  fallback: (context: { base: unknown }): unknown => context.base,
};

const warned = new Set<string>();

/** Derives JSON Schema from a Standard Schema. If it cannot, it warns once for each `subject`. */
export function deriveJsonSchema(
  schema: StandardSchemaV1 | undefined,
  direction: 'input' | 'output',
  subject: string,
): JsonSchema | undefined {
  if (!schema) return undefined;
  try {
    const { jsonSchema } = schema['~standard'] as Partial<StandardJSONSchemaV1.Props>;
    if (!jsonSchema) throw Error('its library has none');
    return jsonSchema[direction]({ target: 'draft-2020-12', libraryOptions });
  } catch (error) {
    const warning = `[tesseron] The ${subject} has no JSON Schema: ${messageOf(error)}. Pass a jsonSchema with the schema.`;
    if (!warned.has(warning)) console.warn(warning);
    warned.add(warning);
    return undefined;
  }
}
