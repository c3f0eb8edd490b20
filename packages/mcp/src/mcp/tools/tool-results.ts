import type { CallToolResult } from '@modelcontextprotocol/server';
import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import { type ActionEntry, type ActionResult, isRecord } from '@tesseron/core/internal';
import { limitError } from '../../helpers/limit-error.js';
import type { Pairing } from '../../pairing/pairing.js';
import { describeFailure } from '../../results/error-text.js';
import type { PageStore } from '../../results/pages.js';
import { toolContent } from '../../results/tool-content.js';
import type { ShapedInput } from '../../schemas/input-schema.js';
import { mayAccept } from '../../schemas/schema-check.js';
import type { Settings } from '../../settings/table.js';
import type { McpClient } from '../clients/client.js';
import type { ListedSchemas } from '../listed-schemas.js';
import { bytesOf, detailIfSmall, payloadBudget } from '../message-size.js';
import type { McpRequest } from '../request.js';

export interface CallTarget {
  pairing: Pairing;
  action: ActionEntry;
  /** The tool is the action's own, so the client may have its output schema. */
  isOwnTool?: boolean;
}

/** Tesseron's codes clash with MCP's, so a failure travels inside a result. */
export function failureResult(error: TesseronError, input?: ShapedInput): CallToolResult {
  const { code, data } = error;
  return {
    isError: true,
    content: [{ type: 'text', text: describeFailure(error, input) }],
    _meta: {
      'tesseron/error': data === undefined ? { code } : { code, data: detailIfSmall(data) },
    },
  };
}

/** Turns what apps and built-in tools give into tool results that fit the client. */
export class ToolResults {
  constructor(
    readonly pages: PageStore,
    private readonly schemas: ListedSchemas,
    private readonly settings: Settings,
  ) {}

  /** `appId` is the handle under which the rest of a long text can be fetched. */
  value(result: ActionResult, appId: string, { protocolVersion }: McpClient): CallToolResult {
    const maxBytes = payloadBudget(this.settings);
    return {
      content: toolContent(result, { appId, pages: this.pages, maxBytes, protocolVersion }),
    };
  }

  ofAction(
    answer: unknown,
    { pairing, action, isOwnTool }: CallTarget,
    request: McpRequest,
  ): CallToolResult {
    const result: ActionResult = isRecord(answer) ? answer : {};
    const plain = this.value(result, pairing.handle, request.client);
    if (!action.strictOutput) return plain;

    const { settings } = this;
    const { output = null } = result;
    const schema = this.schemas.output(pairing, action);
    const structured = { ...plain, structuredContent: output };
    const isPromised = schema && isOwnTool;
    // Clients may hand the structure to the model whole, so a long one goes only where it must.
    if (!isPromised && bytesOf(output) > settings.maxResultCharacters) return plain;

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
    const failure = failureResult(obstacle);
    return { ...failure, content: [...failure.content, ...plain.content] };
  }
}
