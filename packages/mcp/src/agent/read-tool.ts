import type { CallToolResult } from '@modelcontextprotocol/server';
import {
  type ActionResult,
  type ContentBlock,
  invalidParams,
  type ResourceReadResult,
} from '@tesseron/core/internal';
import { notOffered } from '../pairing/failures.js';
import type { Pairing } from '../pairing/pairing.js';
import { MAX_WAIT_MS } from './built-in-definitions.js';
import type { Hub } from './hub.js';
import type { McpRequest } from './mcp-request.js';
import { resourceContents } from './resource-contents.js';
import { valueResult } from './tool-results.js';
import type { Located } from './uri-table.js';

export interface ReadArguments {
  app_id: string;
  name: string;
  wait_ms?: number;
  offset?: number;
}

function locate(pairing: Pairing, name: string, hub: Hub): Located {
  if (pairing.offer.get('resources', name)) {
    const { uri, template } = hub.uris.addressOf(pairing, name);
    if (!template) return { pairing, name };
    throw invalidParams(`"${name}" is a template. Fill in ${uri} and pass that URI as the name.`);
  }
  const located = hub.uris.locate(name);
  if (located?.pairing === pairing) return located;
  throw notOffered(pairing.handle, 'resources', name);
}

function toResult(
  read: ResourceReadResult,
  located: Located,
  offset: number,
  hub: Hub,
): ActionResult {
  const { uri, template } = hub.uris.addressOf(located.pairing, located.name);
  const resource = resourceContents(
    read,
    located,
    template?.expand(located.variables ?? {}) ?? uri,
  );
  if ('text' in resource) {
    if (offset <= resource.text.length) return { output: resource.text.slice(offset) };
    throw invalidParams(
      `The offset is past the end: the text has ${resource.text.length} characters.`,
    );
  }
  const { blob: data, mimeType = '' } = resource;
  const [type] = mimeType.split('/');
  const block: ContentBlock =
    type === 'image' || type === 'audio'
      ? { type, data, mimeType }
      : { type: 'resource', resource };
  return { content: [block] };
}

export async function readResourceTool(
  { app_id: appId, name, wait_ms: waitMs = 0, offset = 0 }: ReadArguments,
  request: McpRequest,
  hub: Hub,
): Promise<CallToolResult> {
  // Before the app is looked up, because a stored result outlives its pairing.
  if (hub.pages.owns(name) && !hub.pairings.handles.get(appId)?.offer.get('resources', name)) {
    return { content: [{ type: 'text', text: hub.pages.page(appId, name, offset) }] };
  }
  const located = locate(hub.requireApp(appId), name, hub);
  const { signal } = request.mcpReq;
  const waited = Math.min(waitMs, MAX_WAIT_MS);
  const { result, changed } = waited
    ? await hub.reads.afterChange(located, waited, signal)
    : { result: await hub.reads.now(located, signal), changed: true };
  const reply = valueResult(toResult(result, located, offset, hub), appId, request, hub);
  if (!changed) {
    reply.content.push({
      type: 'text',
      text: `No change within ${waited} ms. That is the current value.`,
    });
  }
  return reply;
}
