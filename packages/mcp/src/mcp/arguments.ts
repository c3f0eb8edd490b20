import { TesseronErrorCode } from '@tesseron/core';
import { isRecord, type JsonSchema } from '@tesseron/core/internal';
import { limitError } from '../helpers/limit-error.js';
import type { ShapedInput } from '../schemas/input-schema.js';
import { prepareInput } from '../schemas/repair.js';
import type { Settings } from '../settings/table.js';
import type { McpClient } from './clients/client.js';

function nestsDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (levels === 0) return true;
  if (Array.isArray(value)) return value.some((item) => nestsDeeperThan(levels - 1, item));
  for (const key in value) if (nestsDeeperThan(levels - 1, value[key as keyof object])) return true;
  return false;
}

/** Without the fields that a known agent adds for its own use, unless the action has them too. */
export function withoutAddedFields(
  args: unknown,
  { known }: McpClient,
  schema?: JsonSchema,
): unknown {
  const added = known?.addedFields;
  if (!added || !isRecord(args)) return args;
  const isOwn = (field: string): boolean =>
    !added.includes(field) || Object.hasOwn(schema?.properties ?? {}, field);
  return Object.fromEntries(Object.entries(args).filter(([field]) => isOwn(field)));
}

/** The input that the app gets for the arguments that the agent sent. */
export function inputFor(shaped: ShapedInput, args: unknown, settings: Settings): unknown {
  const checked = (value: unknown): unknown => {
    if (!nestsDeeperThan(settings.maxNesting, value)) return value;
    const what = "The arguments' JSON nesting is too deep";
    throw limitError(what, 'maxNesting', settings, TesseronErrorCode.InvalidParams);
  };
  const input = prepareInput(shaped, checked(args));
  // Repair may have parsed JSON text into more levels.
  return input === args ? input : checked(input);
}
