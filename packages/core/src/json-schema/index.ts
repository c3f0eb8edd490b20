import { Validator } from '@cfworker/json-schema';
import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';

/**
 * A Standard Schema from JSON Schema, such as TypeBox's or an OpenAPI document's. It needs no `eval`.
 *
 * @example
 * tesseron.action('add').input(fromJsonSchema<{ title: string }>(schema)).handler(add);
 */
export function fromJsonSchema<Value = unknown>(
  schema: object,
): StandardSchemaV1<Value> & StandardJSONSchemaV1<Value> {
  const text = JSON.stringify(schema);
  // Copies, because the validator marks the schema that it is given.
  const copy = (): Record<string, unknown> => JSON.parse(text);
  const validator = new Validator(copy(), '2020-12', false);
  return {
    '~standard': {
      version: 1,
      vendor: 'tesseron',
      jsonSchema: { input: copy, output: copy },
      validate(value) {
        const { valid, errors } = validator.validate(value);
        if (valid) return { value: value as Value };
        return {
          issues: errors.map(({ error, instanceLocation }) => ({
            message: error,
            path: instanceLocation.split('/').slice(1),
          })),
        };
      },
    },
  };
}
