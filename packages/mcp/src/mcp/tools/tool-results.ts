import type { CallToolResult } from '@modelcontextprotocol/server';
import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import { type ActionEntry, type ActionResult, isRecord, parseJson } from '@tesseron/core/internal';
import { limitError } from '../../helpers/limit-error.js';
import { wellFormed, wellFormedText } from '../../helpers/well-formed.js';
import type { Pairing } from '../../pairing/pairing.js';
import { describeFailure } from '../../results/error-text.js';
import type { PageStore } from '../../results/pages.js';
import { toolContent } from '../../results/tool-content.js';
import type { ShapedInput } from '../../schemas/input-schema.js';
import { mayAccept } from '../../schemas/schema-check.js';
import type { Settings } from '../../settings/table.js';
import type { McpClient } from '../clients/client.js';
import { hasBlocks, withFilesSaved } from '../files/saved-results.js';
import type { ListedSchemas } from '../listed-schemas.js';
import { bytesOf, detailIfSmall, payloadBudget } from '../message-size.js';
import type { McpRequest } from '../request.js';

const KNOWN_AGENT_DATA_BYTES = 1000;
/** Claude Code drops the middle of an error past 10 000 characters, far sooner than of a result. */
const KNOWN_AGENT_ERROR_BYTES = 9000;

export interface CallTarget {
  pairing: Pairing;
  action: ActionEntry;
  /** The tool is the action's own, so the client may have its output schema. */
  isOwnTool?: boolean;
  /** It came through the tool that clients take for read-only. */
  mustBeReadOnly?: boolean;
}

/** Turns what apps and built-in tools give into tool results that fit the client. */
export class ToolResults {
  constructor(
    private readonly pages: PageStore,
    private readonly schemas: ListedSchemas,
    private readonly settings: Settings,
  ) {}

  /** `appId` is the handle under which the rest of a long text can be fetched. */
  value(
    result: ActionResult,
    appId: string,
    client: McpClient,
    pageSize = client.limits.pageSize,
  ): CallToolResult {
    const { protocolVersion, needsCommonPictures } = client;
    const maxBytes = payloadBudget(this.settings);
    return {
      content: toolContent(result, {
        appId,
        pages: this.pages,
        maxBytes,
        pageSize,
        protocolVersion,
        needsCommonPictures,
      }),
    };
  }

  /** The same for a result that may hold a file. */
  async valueOrFile(
    result: ActionResult,
    appId: string,
    client: McpClient,
  ): Promise<CallToolResult> {
    const shown = hasBlocks(result) ? await withFilesSaved(result, client, this.settings) : result;
    return this.value(shown, appId, client);
  }

  /** Tesseron's codes clash with MCP's, so a failure travels inside a result. */
  failure(
    error: TesseronError,
    appId: string,
    client: McpClient,
    input?: ShapedInput,
  ): CallToolResult {
    const { code } = error;
    // The text has the data too, and some known agents count all of a failed result against its size.
    const data =
      client.known && bytesOf(error.data) > KNOWN_AGENT_DATA_BYTES ? undefined : error.data;
    const { pageSize } = client.limits;
    const errorPage = { ...pageSize, bytes: pageSize.bytes && KNOWN_AGENT_ERROR_BYTES };
    return {
      isError: true,
      ...this.value({ output: describeFailure(error, input) }, appId, client, errorPage),
      _meta: {
        'tesseron/error': data === undefined ? { code } : { code, data: detailIfSmall(data) },
      },
    };
  }

  /** Whether the client was shown an output schema for the tool that it called. */
  promisesStructure({ pairing, action, isOwnTool }: CallTarget, { known }: McpClient): boolean {
    return !!isOwnTool && !known && !!this.schemas.output(pairing, action);
  }

  ofAction(answer: unknown, target: CallTarget, request: McpRequest): CallToolResult {
    const { pairing, action } = target;
    const result: ActionResult = isRecord(answer) ? answer : {};
    const plain = this.value(result, pairing.handle, request.client);
    const given = isRecord(result.structuredContent) ? result.structuredContent : undefined;
    // Some known agents would show the structure in place of the blocks that the app chose.
    if (!action.strictOutput && (!given || request.client.known)) return plain;

    const { settings } = this;
    const output = given ?? result.output ?? null;
    const schema = this.schemas.output(pairing, action);
    const structured = { ...plain, structuredContent: output };
    const { client } = request;
    const isPromised = this.promisesStructure(target, client);
    const { characters, bytes } = client.limits.pageSize;
    // Clients may hand the structure to the model whole, so a long one goes only where it must.
    if (!isPromised && bytesOf(output) > (bytes ? bytes / 3 : characters)) return plain;

    let obstacle: TesseronError;
    if (schema && output === null && !mayAccept(schema, null)) {
      const text =
        'The action succeeded, but gave no value, which its output schema cannot express.';
      obstacle = new TesseronError(TesseronErrorCode.HandlerError, text);
    } else if (bytesOf(structured) > payloadBudget(settings)) {
      const what =
        'The action succeeded, and its text follows, but its structured result is too large';
      obstacle = limitError(what, 'maxMessageBytes', settings);
    } else {
      return request.server.projectCallToolResult(structured, schema);
    }
    if (!isPromised) return plain;
    // A client rejects a success that lacks the advertised structure, but shows an error's text.
    const failure = this.failure(obstacle, pairing.handle, client);
    return { ...failure, content: [...failure.content, ...plain.content] };
  }
}

export function withNote(
  result: CallToolResult,
  text: string | undefined,
  client: McpClient,
): CallToolResult {
  if (!text) return result;
  const content = [...result.content, { type: 'text' as const, text }];
  // Some known agents show the structure in place of the text.
  return { ...result, content, ...(client.known && { structuredContent: undefined }) };
}

/** The last touches to every result, whichever tool gave it. */
export function finished(given: CallToolResult, { known }: McpClient): CallToolResult {
  const [first, ...others] = given.content;
  // The usual result is one text, which need not be written as JSON to be checked.
  const isOneText = first?.type === 'text' && !others.length && Object.keys(given).length === 1;
  const result: CallToolResult = isOneText
    ? { content: [{ ...first, text: wellFormedText(first.text) }] }
    : wellFormed(given);
  if (!known?.needsObjectStructure || result.structuredContent) return result;
  const value = parseJson(result.content.find((block) => block.type === 'text')?.text ?? '');
  return value === undefined || isRecord(value)
    ? result
    : { ...result, structuredContent: { result: value } };
}
