import type { StandardSchemaV1 } from '@standard-schema/spec';
import { invalidParams } from '../protocol/errors.js';

function fixFor(schema: { safeParse?: unknown; ast?: unknown; validateSync?: unknown }): string {
  if (schema.safeParse) return 'Run: npm install zod@^3.24';
  if (schema.validateSync) return 'Run: npm install yup@^1.7';
  if (schema.ast) return 'Pass Schema.toStandardSchemaV1(schema).';
  return "For TypeBox or JSON Schema, pass fromJsonSchema(schema), from '@tesseron/core/json-schema'.";
}

/** Refuses anything else, with the fix for what it seems to be. */
export function assertStandardSchema(schema: StandardSchemaV1, subject: string): void {
  if (schema?.['~standard']) return;
  throw invalidParams(`The ${subject} must be a Standard Schema. ${fixFor(Object(schema))}`);
}
