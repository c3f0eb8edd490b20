import {
  type Schema,
  schemaArrayKeyword,
  schemaKeyword,
  schemaMapKeyword,
} from '@cfworker/json-schema';

/** Visits a schema and each schema inside it, but no example or default that looks like one. */
export function forEachSchema(schema: unknown, visit: (schema: Schema) => void): void {
  if (typeof schema !== 'object' || !schema) return;
  visit(schema);
  for (const [keyword, value] of Object.entries(schema)) {
    const holdsMany = Array.isArray(value) ? schemaArrayKeyword : schemaMapKeyword;
    if (Object.hasOwn(holdsMany, keyword)) {
      for (const part of Object.values(value ?? {})) forEachSchema(part, visit);
    } else if (Object.hasOwn(schemaKeyword, keyword)) forEachSchema(value, visit);
  }
}

/** Rewrites, in place, what OpenAPI 3.0 and draft 4 say in ways of their own. */
export function normalise(schema: Schema): void {
  if (schema.nullable === true && schema.type) {
    schema.type = [...new Set([schema.type, 'null' as const].flat())];
    delete schema.nullable;
  }
  for (const [exclusive, bound] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ] as const) {
    if (typeof schema[exclusive] !== 'boolean') continue;
    if (schema[exclusive]) [schema[exclusive], schema[bound]] = [schema[bound], undefined];
    else delete schema[exclusive];
  }
}
