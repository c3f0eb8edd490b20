// These take and give portable schemas, so every keyword is well formed.

import type { JsonSchema } from '@tesseron/core/internal';
import type { Budget } from './budget.js';
import { declaredTypes, jsonTypeOf, listedValues } from './keywords.js';

export type SchemaMap = Record<string, JsonSchema>;

/** What handling one entry costs, in a budget that counts characters. */
export const ENTRY_COST = 4;

export const isUnconstrained = (schema: JsonSchema): boolean =>
  !(schema.type || schema.anyOf || listedValues(schema));

/** The values that each key has across several objects. */
export function groupByKey<Value>(
  objects: Record<string, Value>[],
  budget: Budget,
): Map<string, Value[]> {
  const groups = new Map<string, Value[]>();
  for (const object of objects) {
    for (const [key, value] of Object.entries(object)) {
      budget.spend(ENTRY_COST);
      const group = groups.get(key);
      if (group) group.push(value);
      else groups.set(key, [value]);
    }
  }
  return groups;
}

function distinct<Value>(values: Value[], budget: Budget): Value[] {
  const byText = new Map<string, Value>();
  for (const value of values) {
    const text = JSON.stringify(value);
    budget.spend(text.length / 2);
    byText.set(text, value);
  }
  return [...byText.values()];
}

function commonType(types: unknown[]): unknown {
  const lists = types.map((type) => declaredTypes({ type }) ?? []);
  const allows = (list: string[], name: string): boolean =>
    list.includes(name) || (name === 'integer' && list.includes('number'));
  const common = [...new Set(lists.flat())].filter((name) =>
    lists.every((list) => allows(list, name)),
  );
  return common.length > 1 ? common : (common[0] ?? types[0]);
}

function combine(keyword: string, values: unknown[], budget: Budget): unknown {
  if (values.length === 1) return values[0];
  if (/^(min|exclusiveMin)/.test(keyword)) {
    return (values as number[]).reduce((a, b) => Math.max(a, b));
  }
  if (/^(max|exclusiveMax)/.test(keyword)) {
    return (values as number[]).reduce((a, b) => Math.min(a, b));
  }
  switch (keyword) {
    case 'type':
      return commonType(values);
    case 'enum':
      return (values as unknown[][]).reduce((a, b) => (b.length < a.length ? b : a));
    case 'required':
    case 'allOf':
      return distinct(values.flat(), budget);
    case 'items':
      return intersection(values as JsonSchema[], budget);
    case 'properties':
    case 'patternProperties':
      return Object.fromEntries(
        Array.from(groupByKey(values as SchemaMap[], budget), ([name, schemas]) => [
          name,
          intersection(schemas, budget),
        ]),
      );
    default:
      return values[0];
  }
}

/** One schema that accepts whatever all the parts accept. Where they differ, the first speaks. */
export function intersection(parts: JsonSchema[], budget: Budget): JsonSchema {
  if (parts.length === 1) return parts[0] as JsonSchema;
  const groups = groupByKey(parts, budget);
  const furtherUnions = groups.get('anyOf')?.slice(1) ?? [];
  if (furtherUnions.length) {
    const wrapped = furtherUnions.map((anyOf) => ({ anyOf }));
    groups.set('allOf', [...(groups.get('allOf') ?? []), wrapped]);
  }
  const merged: JsonSchema = {};
  for (const [keyword, values] of groups) merged[keyword] = combine(keyword, values, budget);
  return merged;
}

/** One schema that accepts whatever any variant accepts. Constants are gathered in one `enum`. */
export function union(variants: JsonSchema[], budget: Budget): JsonSchema {
  const kept = variants.length > 1 ? distinct(variants, budget) : variants;
  if (kept.length <= 1) return kept[0] ?? {};
  if (!kept.every(listedValues)) return { anyOf: kept };
  const values = distinct(kept.flatMap(listedValues), budget);
  const [type, ...otherTypes] = new Set(values.map(jsonTypeOf));
  const descriptions = new Set(kept.flatMap((variant) => variant.description ?? []));
  return {
    ...(otherTypes.length === 0 && type !== 'array' && { type }),
    enum: values,
    ...(descriptions.size > 0 && { description: [...descriptions].join(' / ') }),
  };
}
