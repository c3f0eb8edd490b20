import type { CallToolResult, Tool } from '@modelcontextprotocol/server';
import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import { isRecord, toTesseronError } from '@tesseron/core/internal';
import type { Hub } from '../../agent-state.js';
import { notOffered } from '../../pairing/failures.js';
import { prepareInput } from '../../schemas/repair.js';
import type { McpRequest } from '../request.js';
import { summarizeApp } from './app-summary.js';
import { CLAIM, INVOKE, LIST, READ } from './built-in-definitions.js';
import { type ReadArguments, readResourceTool } from './read-tool.js';
import { ToolCall, type ToolReply } from './tool-call.js';
import { valueResult } from './tool-results.js';

type Arguments = Record<string, unknown>;
type BuiltIn = (args: Arguments, request: McpRequest, hub: Hub) => ToolReply | Promise<ToolReply>;

/** Repairs and checks a built-in tool's own strings and integers, as an app would its input. */
function readArguments<Checked>({ name, inputSchema }: Tool, given: Arguments): Checked {
  const repaired = prepareInput({ schema: inputSchema, original: inputSchema }, given);
  const args = isRecord(repaired) ? repaired : {};
  const issues = Object.entries(inputSchema.properties ?? {}).flatMap(([field, schema]) => {
    const value = args[field];
    const { type } = schema as { type: string };
    if (type === 'object' || (value === undefined && !inputSchema.required?.includes(field)))
      return [];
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

async function claim(args: Arguments, request: McpRequest, hub: Hub): Promise<CallToolResult> {
  // A code of digits alone may arrive as a number.
  const typed = typeof args.code === 'number' ? { code: `${args.code}` } : args;
  const { code } = readArguments<{ code: string }>(CLAIM, typed);
  const finish = hub.audit?.begin('claim', request.client.profile.agent);
  try {
    const pairing = await hub.claims.claim(code.slice(0, 200), request.client.profile);
    finish?.({ app: pairing.handle });
    const usage =
      hub.settings.toolSurface === 'dynamic'
        ? 'Paired. Each action is now a tool.'
        : 'Paired. An action that is not among your tools runs through tesseron__invoke_action.';
    const output = { ...summarizeApp(pairing, request.era, hub), usage };
    return valueResult({ output }, pairing.handle, request, hub);
  } catch (error) {
    finish?.({ error: toTesseronError(error) });
    throw error;
  }
}

function list(args: Arguments, request: McpRequest, hub: Hub): CallToolResult {
  const { app_id: appId } = readArguments<{ app_id?: string }>(LIST, args);
  const pairings = appId ? [hub.requireApp(appId)] : hub.pairings.handles.all();
  const output = {
    apps: pairings.map((pairing) => summarizeApp(pairing, request.era, hub)),
    usage: pairings.length ? undefined : 'No app is paired. Ask the user for its claim code.',
  };
  return valueResult({ output }, appId || 'tesseron', request, hub);
}

function invoke(args: Arguments, request: McpRequest, hub: Hub): Promise<ToolReply> {
  const { app_id, action: named, args: input, ...others } = args;
  const { app_id: appId, action: given } = readArguments<Record<'app_id' | 'action', string>>(
    INVOKE,
    { app_id, action: named },
  );
  const [misplaced] = Object.keys(others);
  // Or an action whose fields are all optional would run as if it had been given none.
  if (misplaced !== undefined && (input === undefined || input === null)) {
    throw new TesseronError(
      TesseronErrorCode.InputValidation,
      `${INVOKE.name} has no field "${misplaced.slice(0, 200)}". Put the action's input in "args".`,
    );
  }
  const pairing = hub.requireApp(appId);
  // Models often give the tool's name for the action's.
  const route = hub.tools.route(given);
  const action =
    pairing.manifest.get('actions', given) ??
    (route?.pairing === pairing ? pairing.manifest.get('actions', route.name) : undefined);
  if (!action) throw notOffered(appId, 'actions', given);
  const tool = retryKeyOf(INVOKE.name, args);
  return new ToolCall(hub, request, { tool, pairing, action }, input).serve(request);
}

/** What a suspended call is bound to. For the generic tool, that includes the app and the action. */
export function retryKeyOf(tool: string, args: Arguments): string {
  return tool === INVOKE.name ? JSON.stringify([tool, args.app_id, args.action]) : tool;
}

export const BUILT_INS = new Map<string, BuiltIn>([
  [CLAIM.name, claim],
  [LIST.name, list],
  [INVOKE.name, invoke],
  [
    READ.name,
    (args, request, hub) =>
      readResourceTool(readArguments<ReadArguments>(READ, args), request, hub),
  ],
]);
