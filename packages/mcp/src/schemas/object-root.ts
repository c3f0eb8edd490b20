import type { JsonSchema } from '@tesseron/core/internal';
import { clip, listSome } from '../helpers/clip.js';
import type { Budget } from './budget.js';
import { declaredTypes, listedValues, listOf } from './keywords.js';
import { groupByKey, intersection, type SchemaMap, union } from './merge-schemas.js';

export interface ObjectSchema extends JsonSchema {
  type: 'object';
  properties: SchemaMap;
  required?: string[];
}

const MAX_HINT_LENGTH = 1000;
const NOT_OF_OBJECTS = ['items', 'enum', 'const', 'pattern', 'format', 'minimum', 'maximum'];

function describesObject(schema: JsonSchema): boolean {
  const types = declaredTypes(schema);
  if (types) return types.filter((type) => type !== 'null').join() === 'object';
  return 'properties' in schema || !NOT_OF_OBJECTS.some((keyword) => keyword in schema);
}

/** A branch in brief, such as `{kind: "card", number, holder?}`. */
function sketch({ properties, required }: ObjectSchema): string {
  const needed = new Set(required);
  const fields = listSome(Object.entries(properties), 12, ([name, field]) => {
    const values = listedValues(field);
    const tag = values?.length === 1 ? `: ${JSON.stringify(values[0])}` : '';
    return `${name}${needed.has(name) ? '' : '?'}${tag}`;
  });
  return `{${fields}}`;
}

function mergeBranches(branches: ObjectSchema[], shared: SchemaMap, budget: Budget): JsonSchema {
  if (branches.length === 1) return branches[0] as JsonSchema;
  const variantsByName = groupByKey(
    branches.map((branch) => branch.properties),
    budget,
  );
  const properties = [...variantsByName]
    // What only some branches ask of a shared field does not hold for all.
    .filter(([name, { length }]) => length === branches.length || !Object.hasOwn(shared, name))
    .map(([name, variants]) => [name, union(variants, budget)]);
  const requiredSets = branches.map((branch) => new Set(branch.required));
  const required = branches[0]?.required?.filter((name) =>
    requiredSets.every((names) => names.has(name)),
  );
  const isClosed = branches.every((branch) => branch.additionalProperties === false);
  return {
    properties: Object.fromEntries(properties),
    ...(required && { required }),
    ...(isClosed && { additionalProperties: false }),
  };
}

/**
 * A portable schema as one plain object with no union at its root, or `undefined` if it takes other
 * values too. The description tells which fields go together, since the merge loses that.
 */
export function asObjectRoot(schema: JsonSchema, budget: Budget): ObjectSchema | undefined {
  if (!describesObject(schema)) return undefined;
  const { anyOf, allOf, enum: _enum, const: _const, ...own } = schema;
  const base: ObjectSchema = { ...own, type: 'object', properties: { ...(own.properties ?? {}) } };
  const parts: JsonSchema[] = [base];
  const hints: string[] = [];

  for (const alternatives of [anyOf, ...listOf(allOf).map((part) => (part as JsonSchema).anyOf)]) {
    if (!alternatives) continue;
    const views = (alternatives as JsonSchema[])
      .filter((branch) => branch.type !== 'null')
      .map((branch) => asObjectRoot(branch, budget));
    const branches = views.filter((view) => view !== undefined);
    if (!schema.type && (branches.length < views.length || !branches.length)) return undefined;
    if (branches.length) parts.push(mergeBranches(branches, base.properties, budget));
    if (branches.length > 1) hints.push(`Give one of: ${listSome(branches, 20, sketch)}.`);
  }

  const root = intersection(parts, budget) as ObjectSchema;
  if (!hints.length) return root;
  const hint = clip(hints.join(' '), MAX_HINT_LENGTH);
  return { ...root, description: `${root.description ?? ''} ${hint}`.trimStart() };
}
