import type { JsonSchema } from '@tesseron/core/internal';
import { type ShapedInput, shapeInput } from './input-schema.js';
import { declaredTypes, isString, listedValues, listOf } from './keywords.js';
import type { ObjectSchema } from './object-root.js';

export interface PromptArgument {
  name: string;
  description?: string;
  required: boolean;
}

const portableRoots = new WeakMap<ShapedInput, ObjectSchema>();

/** An exact schema may hide its fields behind references and unions. */
function portableRoot(input: ShapedInput): ObjectSchema {
  const root = portableRoots.get(input) ?? shapeInput(input.original, 'portable').schema;
  portableRoots.set(input, root as ObjectSchema);
  return root as ObjectSchema;
}

function choicesOf(field: JsonSchema): unknown[] {
  const booleans = declaredTypes(field)?.includes('boolean') ? [true, false] : [];
  const branches = listOf(field.anyOf) as JsonSchema[];
  return listedValues(field) ?? [...booleans, ...branches.flatMap(choicesOf)];
}

/**
 * A prompt's input schema as MCP's list of arguments.
 *
 * @example
 * promptArguments(shapeInput(prompt.inputSchema, 'portable')); // [{ name: 'tone', required: true }]
 */
export function promptArguments(input: ShapedInput): PromptArgument[] {
  const { properties, required } = portableRoot(input);
  const needed = new Set(required);
  return Object.entries(properties).map(([name, field]) => {
    const description = field.description ?? field.title;
    return { name, ...(isString(description) && { description }), required: needed.has(name) };
  });
}

/**
 * All of an argument's fixed choices that start with `prefix`, in any case.
 *
 * @example
 * completeArgument(input, 'tone', 'f'); // ['formal', 'friendly']
 */
export function completeArgument(input: ShapedInput, name: string, prefix: string): string[] {
  const { properties } = portableRoot(input);
  const field = Object.hasOwn(properties, name) ? properties[name] : undefined;
  const choices = (field ? choicesOf(field) : []).filter((value) => typeof value !== 'object');
  const typed = prefix.toLowerCase();
  return [...new Set(choices.map(String))].filter((text) => text.toLowerCase().startsWith(typed));
}
