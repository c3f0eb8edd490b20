import { dereference, type Schema, validate } from '@cfworker/json-schema';
import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { invalidParams, messageOf } from '../protocol/errors.js';
import { toJsonText } from '../protocol/json.js';
import { toIssues } from './issues.js';
import { forEachSchema, normalise } from './normalise.js';

/** The validator would otherwise take the page's address, which in `about:srcdoc` is no base. */
const BASE_URI = 'https://schema.invalid/';

interface Prepared {
  text: string;
  issuesOf(value: unknown): StandardSchemaV1.Issue[];
}

function prepare(given: object): Prepared {
  // A copy, because it is rewritten here and marked by the validator.
  const schema: Schema = JSON.parse(toJsonText(given));
  forEachSchema(schema, normalise);
  const lookup = dereference(schema, undefined, new URL(BASE_URI));
  // What the validator would only find in the middle of a call.
  forEachSchema(schema, ({ $ref, __absolute_ref__: target = '', pattern }) => {
    if ($ref && lookup[target] === undefined) throw Error(`the $ref "${$ref}" leads nowhere in it`);
    if (pattern) RegExp(pattern, 'u');
  });
  return {
    text: JSON.stringify(schema),
    issuesOf: (value) => toIssues(validate(value, schema, '2020-12', lookup, false).errors, value),
  };
}

/**
 * A Standard Schema from JSON Schema, such as an OpenAPI document's. It needs no `eval`. A TypeBox
 * schema brings its own type.
 *
 * @example
 * tesseron.action('add').input(fromJsonSchema<{ title: string }>(schema)).handler(add);
 */
export function fromJsonSchema<Value = unknown>(
  schema: { static: Value } | object,
): StandardSchemaV1<Value> & StandardJSONSchemaV1<Value> {
  if (typeof schema !== 'object' || !schema || Array.isArray(schema)) {
    throw invalidParams('fromJsonSchema() takes a JSON Schema, as an object.');
  }
  // On first use, where a fault is reported with the name of the action, and breaks only that one.
  let prepared: Prepared | undefined;
  const ready = (): Prepared => {
    try {
      prepared ??= prepare(schema);
      return prepared;
    } catch (error) {
      throw Error(`fromJsonSchema() cannot use its schema: ${messageOf(error)}`);
    }
  };
  const toJsonSchema = (): Record<string, unknown> => JSON.parse(ready().text);
  return {
    '~standard': {
      version: 1,
      vendor: 'tesseron',
      jsonSchema: { input: toJsonSchema, output: toJsonSchema },
      validate(value) {
        // A result is judged as the agent will get it, with a date as text and no `undefined`.
        const issues = ready().issuesOf(JSON.parse(toJsonText(value)));
        return issues.length ? { issues } : { value: value as Value };
      },
    },
  };
}
