import type { StandardSchemaV1 } from '@standard-schema/spec';

/** For each library that derives no JSON Schema: its converter, and where that comes from. */
const CONVERTERS: Record<string, [converter: string, source: string]> = {
  zod3: ['(schema) => zodToJsonSchema(schema)', 'zod-to-json-schema'],
  zod: ['(schema, { io }) => z.toJSONSchema(schema, { io })', 'zod'],
  valibot: ['toStandardJsonSchema', '@valibot/to-json-schema'],
  yup: ['(schema) => convertSchema(schema)', '@sodaru/yup-to-json-schema'],
  effect: ['Schema.toStandardJSONSchemaV1', 'effect'],
};

/** What to write so that this schema gets a JSON Schema. */
export function adviceFor(schema: StandardSchemaV1): string {
  const standard = schema['~standard'];
  const library = standard.vendor === 'zod' && !('_zod' in schema) ? 'zod3' : standard.vendor;
  const [converter, source] = CONVERTERS[library] ?? [];
  return !converter || 'jsonSchema' in standard
    ? 'Pass a jsonSchema with the schema, or use convertSchemasWith().'
    : `Pass a jsonSchema, or with ${source} add once: tesseron.convertSchemasWith(${converter})`;
}
