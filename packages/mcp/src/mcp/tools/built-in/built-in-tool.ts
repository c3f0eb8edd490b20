import type { CallToolResult, Tool } from '@modelcontextprotocol/server';
import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import { isRecord } from '@tesseron/core/internal';
import { prepareInput } from '../../../schemas/repair.js';
import type { McpRequest } from '../../request.js';
import type { ToolCall } from '../tool-call.js';

export type Arguments = Record<string, unknown>;

/** Gives the result, or the call of an action that it has started. */
export type BuiltInTool = (
  args: Arguments,
  request: McpRequest,
) => CallToolResult | Promise<CallToolResult> | ToolCall;

/** Repairs and checks a built-in tool's own strings and integers, as an app would its input. */
export function readArguments<Checked>({ name, inputSchema }: Tool, given: Arguments): Checked {
  const repaired = prepareInput({ schema: inputSchema, original: inputSchema }, given);
  const args = isRecord(repaired) ? repaired : {};
  const issues = Object.entries(inputSchema.properties ?? {}).flatMap(([field, schema]) => {
    const value = args[field];
    const { type } = schema as { type: string };
    if (type !== 'string' && type !== 'integer') return [];
    if (value === undefined && !inputSchema.required?.includes(field)) return [];
    const isValid =
      type === 'string' ? typeof value === 'string' : Number.isInteger(value) && Number(value) >= 0;
    const message = `expected ${type === 'string' ? 'a string' : 'an integer from 0'}`;
    return isValid ? [] : [{ message, path: [field] }];
  });
  if (!issues.length) return args as Checked;
  const fields = issues.map(({ path, message }) => `${path[0]}: ${message}`).join('; ');
  throw new TesseronError(
    TesseronErrorCode.InputValidation,
    `Invalid input for "${name}": ${fields}`,
    issues,
  );
}
