import type { CallToolRequest, ListToolsResult, Tool } from '@modelcontextprotocol/server';
import { TesseronErrorCode } from '@tesseron/core';
import { type ActionEntry, toTesseronError } from '@tesseron/core/internal';
import type { Hub } from '../../agent-state.js';
import { AdvisedError } from '../../helpers/advised-error.js';
import type { Pairing } from '../../pairing/pairing.js';
import { boundedDescription, pageOfList } from '../message-size.js';
import type { Era, McpRequest } from '../request.js';
import { BUILT_IN_TOOLS, CLAIM, READ } from './built-in-definitions.js';
import { BUILT_INS, retryKeyOf } from './built-in-tools.js';
import { ToolCall, type ToolReply } from './tool-call.js';
import { failureResult } from './tool-results.js';

function toTool(pairing: Pairing, action: ActionEntry, hub: Hub): Tool {
  const { readOnly, destructive, requiresConfirmation } = action.annotations ?? {};
  const outputSchema = hub.schemas.output(pairing, action);
  const annotations = {
    ...(readOnly !== undefined && { readOnlyHint: readOnly }),
    ...(destructive !== undefined && { destructiveHint: destructive }),
  };
  return {
    name: hub.tools.shownName(pairing, action.name),
    // Some model APIs refuse a tool with no description.
    description:
      boundedDescription(action.description, hub.settings) ||
      `${action.name} in ${pairing.app.name}`,
    inputSchema: hub.schemas.input(pairing, action).schema as Tool['inputSchema'],
    ...(outputSchema && { outputSchema }),
    ...(Object.keys(annotations).length > 0 && { annotations }),
    ...(requiresConfirmation && { _meta: { 'tesseron/requiresConfirmation': true } }),
  };
}

function listedBuiltIns({ settings, pages }: Hub): readonly Tool[] {
  if (settings.toolSurface !== 'dynamic') return BUILT_IN_TOOLS;
  // A model can call only what is listed, and a cut result tells it to call the read tool.
  return pages.anyCut ? [CLAIM, READ] : [CLAIM];
}

export function listTools(cursor: string | undefined, era: Era, hub: Hub): ListToolsResult {
  const apps = hub.settings.toolSurface === 'meta' ? [] : hub.listedApps(era);
  // Each is made only if it falls on this page.
  const makers = [
    ...listedBuiltIns(hub).map((tool) => () => tool),
    ...apps.flatMap((pairing) =>
      pairing.manifest.all('actions').map((action) => () => toTool(pairing, action, hub)),
    ),
  ];
  const { items, more } = pageOfList(makers, (make): Tool => make(), cursor, hub.settings);
  return { tools: items, ...more };
}

export async function callTool(
  { name, arguments: args = {} }: CallToolRequest['params'],
  request: McpRequest,
  hub: Hub,
): Promise<ToolReply> {
  const requestState = request.era === 'modern' ? request.mcpReq.requestState() : undefined;
  if (requestState !== undefined) {
    return hub.suspendedCalls.take(requestState, retryKeyOf(name, args)).serve(request);
  }
  try {
    const builtIn = BUILT_INS.get(name);
    if (builtIn) return await builtIn(args, request, hub);
    const route = hub.tools.route(name);
    const action = route?.pairing.manifest.get('actions', route.name);
    if (route && action) {
      const target = { tool: name, pairing: route.pairing, action, isOwnTool: true };
      return await new ToolCall(hub, request, target, args).serve(request);
    }
    throw new AdvisedError(
      TesseronErrorCode.ActionNotFound,
      `There is no tool "${name.slice(0, 200)}" now. See tesseron__list_actions. If its app is not paired, ask the user for the claim code that it shows, and call tesseron__claim_session.`,
    );
  } catch (error) {
    return failureResult(toTesseronError(error, TesseronErrorCode.InternalError));
  }
}
