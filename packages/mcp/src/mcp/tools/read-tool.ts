import type { CallToolResult } from '@modelcontextprotocol/server';
import { type ActionResult, type EmbeddedResource, invalidParams } from '@tesseron/core/internal';
import type { Hub } from '../../agent-state.js';
import { notOffered } from '../../pairing/failures.js';
import type { Pairing } from '../../pairing/pairing.js';
import { decodeTextBlob } from '../../results/blocks.js';
import { pageOf } from '../../results/pages.js';
import type { McpRequest } from '../request.js';
import { resourceContents } from '../resources/resource-contents.js';
import type { Located } from '../resources/uri-table.js';
import { MAX_WAIT_MS, READ } from './built-in-definitions.js';
import { valueResult } from './tool-results.js';

export interface ReadArguments {
  app_id: string;
  name: string;
  wait_ms?: number;
  offset?: number;
}

function locate(pairing: Pairing, name: string, hub: Hub): Located {
  if (pairing.manifest.get('resources', name)) {
    const { uri, template } = hub.uris.addressOf(pairing, name);
    if (!template) return { pairing, name };
    throw invalidParams(`"${name}" is a template. Fill in ${uri} and pass that URI as the name.`);
  }
  const located = hub.uris.locate(name);
  if (located?.pairing === pairing) return located;
  throw notOffered(pairing.handle, 'resources', name);
}

/** The rest of a resource's text. Its offsets count from the start, as they do in a stored result. */
function textFrom(text: string, { app_id, name, offset = 0 }: ReadArguments, hub: Hub): string {
  if (offset === 0) return text;
  if (offset > text.length) {
    throw invalidParams(`The offset is past the end: the text has ${text.length} characters.`);
  }
  return pageOf(text, offset, hub.settings.maxResultCharacters, (next) => {
    const args = JSON.stringify({ app_id, name, offset: next });
    return `\n\n[The text has ${text.length} characters. To read on, call ${READ.name} with ${args}]`;
  });
}

/** In the form that a model can use: text as text, even from a Blob, and pictures as pictures. */
function toResult(resource: EmbeddedResource, args: ReadArguments, hub: Hub): ActionResult {
  if ('text' in resource) return { output: textFrom(resource.text, args, hub) };
  const { blob: data, mimeType = '' } = resource;
  const [type] = mimeType.split('/');
  if (type === 'image' || type === 'audio') return { content: [{ type, data, mimeType }] };
  const text = decodeTextBlob(data, mimeType);
  if (text !== undefined) return { output: textFrom(text, args, hub) };
  return { content: [{ type: 'resource', resource }] };
}

export async function readResourceTool(
  args: ReadArguments,
  request: McpRequest,
  hub: Hub,
): Promise<CallToolResult> {
  const { app_id: appId, name, wait_ms: waitMs = 0, offset = 0 } = args;
  // Before the app is looked up, because a stored result outlives its pairing.
  if (hub.pages.owns(name) && !hub.pairings.handles.get(appId)?.manifest.get('resources', name)) {
    return { content: [{ type: 'text', text: hub.pages.page(appId, name, offset) }] };
  }
  const located = locate(hub.requireApp(appId), name, hub);
  const { signal } = request.mcpReq;
  const waited = Math.min(waitMs, MAX_WAIT_MS);
  const { result, changed } = waited
    ? await hub.reads.afterChange(located, waited, signal)
    : { result: await hub.reads.now(located, signal), changed: true };
  const uri = located.variables ? name : hub.uris.addressOf(located.pairing, located.name).uri;
  const resource = resourceContents(result, located, uri);
  const reply = valueResult(toResult(resource, args, hub), appId, request, hub);
  if (!changed) {
    reply.content.push({
      type: 'text',
      text: `No change within ${waited} ms. That is the current value.`,
    });
  }
  return reply;
}
