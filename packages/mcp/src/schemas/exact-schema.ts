// Whether a schema can go to clients untouched. One that cannot would cost them every tool.

import { isRecord, type JsonSchema } from '@tesseron/core/internal';
import {
  isFilledArray,
  isPortablePattern,
  isSchema,
  isString,
  PLAIN_KEYWORDS,
  SCHEMA_KEYWORDS,
  subschemasOf,
} from './keywords.js';
import { MAX_SCHEMA_SIZE } from './portable-schema.js';
import { everySchemaIn, hasDanglingReference, targetOf } from './references.js';

const KNOWN_DIALECT =
  /^https?:\/\/json-schema\.org\/(draft\/(2020-12|2019-09)|draft-0[67])\/schema#?$/;
const SIMPLE_REFERENCE = /^#(\/(\$defs|definitions)\/[\w.-]+)?$/;
/** A validator compiles by recursion, through references too, so a long chain overflows it. */
const MAX_COMPILED_SUBSCHEMAS = 200;

function hasListableRoot({ $schema = '', properties = {}, required = [] }: JsonSchema): boolean {
  return (
    isString($schema) &&
    isRecord(properties) &&
    Object.values(properties).every(isRecord) &&
    Array.isArray(required) &&
    required.every(isString)
  );
}

/**
 * `x-mcp-header` promises that the server checks a header against the argument, which the gateway
 * does not.
 */
export function withoutHeaderMarks(root: JsonSchema): JsonSchema {
  if (!JSON.stringify(root).includes('"x-mcp-header"')) return root;
  const copy = structuredClone(root);
  for (const schema of everySchemaIn(copy)) delete schema['x-mcp-header'];
  return copy;
}

export function isListableInput(schema: JsonSchema): boolean {
  return (
    schema.type === 'object' &&
    hasListableRoot(schema) &&
    JSON.stringify(schema).length <= MAX_SCHEMA_SIZE.input &&
    !hasDanglingReference(schema)
  );
}

function keywordCompiles(keyword: string, schema: JsonSchema, root: JsonSchema): boolean {
  const value = schema[keyword];
  switch (keyword) {
    case '$schema':
      return isString(value) && KNOWN_DIALECT.test(value);
    case '$ref': {
      const target = targetOf(schema, root);
      return isRecord(target) && !('$ref' in target) && SIMPLE_REFERENCE.test(value as string);
    }
    // Older clients read every schema as draft 7, where `items` covers a tuple's positions too.
    case 'prefixItems':
      if ('items' in schema) return false;
      break;
    case 'patternProperties':
      if (!Object.keys(value ?? {}).every(isPortablePattern)) return false;
  }
  switch (SCHEMA_KEYWORDS.get(keyword)) {
    case 'one':
      return isSchema(value);
    case 'list':
      return isFilledArray(value) && value.every(isSchema);
    case 'map':
      return isRecord(value) && Object.values(value).every(isSchema);
    default:
      // Anything else may mean something to a validator: it keeps one schema for each `$id`.
      return (
        PLAIN_KEYWORDS.get(keyword)?.(value) ??
        (/^(x-|\$comment$)/.test(keyword) && !isRecord(value))
      );
  }
}

/** Errs on the side of no, since the gateway carries no validator to try it with. */
export function isListableOutput(root: JsonSchema): boolean {
  if (!hasListableRoot(root) || JSON.stringify(root).length > MAX_SCHEMA_SIZE.output) return false;
  const schemas = [root];
  for (const schema of schemas) {
    if (!Object.keys(schema).every((keyword) => keywordCompiles(keyword, schema, root))) {
      return false;
    }
    for (const subschema of subschemasOf(schema)) schemas.push(subschema);
    if (schemas.length > MAX_COMPILED_SUBSCHEMAS) return false;
  }
  return true;
}
