import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { typeNameOf } from '../protocol/bytes.js';
import { invalidParams, messageOf } from '../protocol/errors.js';
import type { JsonSchema } from '../protocol/wire.js';
import { adviceFor } from './converter-line.js';

// What zod, Valibot and ArkType each need in order to describe a date or a transform, not throw.
const libraryOptions = {
  unrepresentable: 'any',
  errorMode: 'ignore',
  fallback: (context: { base: unknown }): unknown => context.base,
};

/**
 * Turns a library's schema into JSON Schema, or into a Standard JSON Schema. `options.io` is `input`
 * or `output`: the side of a transform or a default that is wanted.
 */
// biome-ignore lint/suspicious/noExplicitAny: so that each library's converter fits, with its own types
export type SchemaConverter = (schema: any, options: any) => object | undefined;

type Direction = 'input' | 'output';

export type DeriveJsonSchema = (
  schema: StandardSchemaV1 | undefined,
  direction: Direction,
  subject: string,
) => JsonSchema | undefined;

/** The JSON Schema that a schema's own library gives. Throws if it gives none. */
export function deriveJsonSchema(schema: StandardSchemaV1, io: Direction): JsonSchema {
  const { jsonSchema } = schema['~standard'] as Partial<StandardJSONSchemaV1.Props>;
  if (!jsonSchema) throw Error('its library has none');
  return jsonSchema[io]({ target: 'draft-2020-12', libraryOptions });
}

/** One client's way from a Standard Schema to JSON Schema. */
export class JsonSchemas {
  readonly #onChange: () => void;
  readonly #warned = new Set<string>();
  #convert: SchemaConverter | undefined;

  /** @param onChange Runs when schemas may derive differently. */
  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  convertWith(convert: SchemaConverter): void {
    if (typeof convert !== 'function')
      throw invalidParams('convertSchemasWith() takes a function.');
    this.#convert = convert;
    this.#onChange();
  }

  /** If a schema gives none, it warns once for each `subject`. */
  readonly derive: DeriveJsonSchema = (schema, direction, subject) => {
    try {
      return schema && this.#toJsonSchema(schema, direction);
    } catch (error) {
      const warning = `[tesseron] The ${subject} has no JSON Schema: ${messageOf(error)}. ${adviceFor(schema as StandardSchemaV1)}`;
      if (!this.#warned.has(warning)) console.warn(warning);
      this.#warned.add(warning);
      return undefined;
    }
  };

  /** For a look at a schema that no agent is shown yet. */
  readonly deriveQuietly: DeriveJsonSchema = (schema, direction) => {
    try {
      return schema && this.#toJsonSchema(schema, direction);
    } catch {
      return undefined;
    }
  };

  #toJsonSchema(schema: StandardSchemaV1, io: Direction): JsonSchema {
    const convert = this.#convert;
    try {
      return deriveJsonSchema(schema, io);
    } catch (error) {
      if (!convert) throw error;
    }
    const converted = convert(schema, { io });
    // Only if it is enumerable: zod hides one on the plain JSON Schema that it returns.
    if (Object.keys(converted ?? {}).includes('~standard')) {
      return deriveJsonSchema(converted as StandardSchemaV1, io);
    }
    if (typeNameOf(converted) !== 'Object') throw Error('the converter returned none');
    return converted as JsonSchema;
  }
}
