import type { CallToolResult } from '@modelcontextprotocol/server';
import { type ActionResult, type EmbeddedResource, invalidParams } from '@tesseron/core/internal';
import { notOffered } from '../../../pairing/failures.js';
import type { Handles } from '../../../pairing/handles.js';
import type { Pairing } from '../../../pairing/pairing.js';
import { decodeTextBlob } from '../../../results/blocks.js';
import { type PageSize, pageOf } from '../../../results/pages.js';
import type { McpRequest } from '../../request.js';
import type { Reads } from '../../resources/reads.js';
import { resourceContents } from '../../resources/resource-contents.js';
import type { Located, UriTable } from '../../resources/uri-table.js';
import type { FollowUps } from '../follow-ups.js';
import type { ToolCall } from '../tool-call.js';
import type { ToolResults } from '../tool-results.js';
import { type BuiltInTool, readArguments } from './built-in-tool.js';
import { MAX_WAIT_MS, READ } from './definitions.js';

interface ReadArguments {
  app_id: string;
  name: string;
  wait_ms?: number;
  offset?: number;
}

function locate(pairing: Pairing, name: string, uris: UriTable): Located {
  if (pairing.manifest.get('resources', name)) {
    const { uri, template } = uris.addressOf(pairing, name);
    if (!template) return { pairing, name };
    throw invalidParams(`"${name}" is a template. Fill in ${uri} and pass that URI as the name.`);
  }
  const located = uris.locate(name);
  if (located?.pairing === pairing) return located;
  throw notOffered(pairing.handle, 'resources', name);
}

/** The rest of a resource's text. Its offsets count from the start, as they do in a stored result. */
function textFrom(
  text: string,
  { app_id, name, offset = 0 }: ReadArguments,
  size: PageSize,
): string {
  if (offset === 0) return text;
  if (offset > text.length) {
    throw invalidParams(`The offset is past the end: the text has ${text.length} characters.`);
  }
  return pageOf(text, offset, size, (next) => {
    const args = JSON.stringify({ app_id, name, offset: next });
    return `\n\n[The text has ${text.length} characters. To read on, call ${READ.name} with ${args}]`;
  });
}

/** In the form that a model can use: text as text, even from a Blob, and pictures as pictures. */
function toResult(resource: EmbeddedResource, args: ReadArguments, size: PageSize): ActionResult {
  if ('text' in resource) return { output: textFrom(resource.text, args, size) };
  const { blob: data, mimeType = '' } = resource;
  const [type] = mimeType.split('/');
  if (type === 'image' || type === 'audio') return { content: [{ type, data, mimeType }] };
  const text = decodeTextBlob(data, mimeType);
  if (text !== undefined) return { output: textFrom(text, args, size) };
  return { content: [{ type: 'resource', resource }] };
}

export function readTool(
  handles: Handles,
  uris: UriTable,
  reads: Reads,
  followUps: FollowUps<ToolCall>,
  results: ToolResults,
): BuiltInTool {
  async function readResource(args: ReadArguments, request: McpRequest): Promise<CallToolResult> {
    const { app_id: appId, name, wait_ms: wanted = 0 } = args;
    const { client } = request;
    const located = locate(handles.require(appId), name, uris);
    const waited = Math.min(wanted, request.maxWaitMs ?? MAX_WAIT_MS, MAX_WAIT_MS);
    const { result, changed } = waited
      ? await reads.afterChange(located, waited, request)
      : { result: await reads.now(located, request), changed: true };
    const uri = located.variables ? name : uris.addressOf(located.pairing, located.name).uri;
    const resource = resourceContents(result, located, uri);
    const value = toResult(resource, args, client.limits.pageSize);
    const reply = await results.valueOrFile(value, appId, client);
    if (!changed) {
      const rest = JSON.stringify({ app_id: appId, name, wait_ms: wanted - waited });
      const goOn = wanted > waited ? ` To wait on, call ${READ.name} with ${rest}` : '';
      reply.content.push({
        type: 'text',
        text: `No change within ${waited} ms. That is the current value.${goOn}`,
      });
    }
    return reply;
  }

  return (given, request) => {
    const args = readArguments<ReadArguments>(READ, given);
    const { app_id: appId, name, wait_ms: waitMs, offset = 0 } = args;
    // Before the app is looked up, because what is kept outlives its pairing.
    if (!handles.get(appId)?.manifest.get('resources', name)) {
      if (followUps.pages.owns(name)) {
        const text = followUps.pages.page(appId, name, offset, request.client.limits.pageSize);
        return { content: [{ type: 'text', text }] };
      }
      if (followUps.ownsCall(name)) {
        if (waitMs !== undefined)
          request.maxWaitMs = Math.min(waitMs, request.maxWaitMs ?? MAX_WAIT_MS);
        return followUps.call(appId, name);
      }
    }
    return readResource(args, request);
  };
}
