import { isRecord, type JsonSchema } from '@tesseron/core/internal';

export interface Choice {
  value: unknown;
  label: string;
}

export const asSchema = (value: unknown): JsonSchema => (isRecord(value) ? value : {});

export const asList = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

export const asText = (value: unknown): string | undefined =>
  typeof value === 'string' ? value : undefined;

export const shown = (value: unknown): string => asText(value) ?? JSON.stringify(value);

const branchesOf = (schema: JsonSchema): JsonSchema[] =>
  asList(schema.anyOf ?? schema.oneOf).map(asSchema);

export function propertiesOf(schema: JsonSchema): [string, JsonSchema][] {
  return Object.entries(asSchema(schema.properties)).map(([key, value]) => [key, asSchema(value)]);
}

/** "A string or null" is edited as a string. Any other schema comes back as it is. */
export function withoutNull(schema: JsonSchema): JsonSchema {
  const types = asList(schema.type).filter((type) => type !== 'null');
  if (types.length === 1) return { ...schema, type: types[0] };
  const [only, ...others] = branchesOf(schema).filter(({ type }) => type !== 'null');
  if (!only || others.length || 'const' in only) return schema;
  const { anyOf: _anyOf, oneOf: _oneOf, ...own } = schema;
  return { ...only, ...own };
}

export function takesNull(schema: JsonSchema): boolean {
  return [schema, ...branchesOf(schema)].some(({ type }) => [type].flat().includes('null'));
}

/** The values that a schema lists, if it takes no others. */
export function choicesOf(schema: JsonSchema): Choice[] | undefined {
  const names = asList(schema.enumNames);
  const values = 'const' in schema ? [schema.const] : asList(schema.enum);
  if (values.length) {
    return values.map((value, at) => ({ value, label: asText(names[at]) ?? shown(value) }));
  }
  const branches = branchesOf(schema);
  if (!branches.length || !branches.every((branch) => 'const' in branch)) return undefined;
  return branches.map(({ const: value, title }) => ({ value, label: shown(title ?? value) }));
}

/** Whether a model is told nothing of what to send. */
export function isUntyped(schema: JsonSchema): boolean {
  const telling = ['type', 'enum', 'const', 'anyOf', 'oneOf', 'allOf', '$ref', 'properties'];
  return !telling.some((keyword) => keyword in schema);
}

/** Such as "integer, 1 to 99". */
export function summaryOf(schema: JsonSchema): string {
  const { type, format, minimum, maximum } = schema;
  const hasMinimum = typeof minimum === 'number';
  const bounds = [
    hasMinimum && `${typeof maximum === 'number' ? '' : 'from '}${minimum}`,
    typeof maximum === 'number' && `${hasMinimum ? '' : 'up '}to ${maximum}`,
  ];
  const types = [type].flat().filter(asText).join(' or ');
  return [types, asText(format), bounds.filter(Boolean).join(' ')].filter(Boolean).join(', ');
}

/** Whether the schema is that of an action with no input, as against one that hides its fields. */
export function takesNothing(schema: JsonSchema): boolean {
  const hiding = ['additionalProperties', 'patternProperties', 'anyOf', 'oneOf', 'allOf', '$ref'];
  return !propertiesOf(schema).length && !hiding.some((keyword) => schema[keyword]);
}
