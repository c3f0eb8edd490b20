import type { CallToolResult } from '@modelcontextprotocol/server';
import { TesseronError, TesseronErrorCode } from '@tesseron/core';
import { type ActionResult, isRecord } from '@tesseron/core/internal';
import type { Hub } from '../../agent-state.js';
import { limitError } from '../../helpers/limit-error.js';
import { describeFailure } from '../../results/error-text.js';
import { toolContent } from '../../results/tool-content.js';
import type { ShapedInput } from '../../schemas/input-schema.js';
import { mayAccept } from '../../schemas/schema-check.js';
import { bytesOf, detailIfSmall, payloadBudget } from '../message-size.js';
import type { McpRequest } from '../request.js';
import type { CallTarget } from './tool-call.js';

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

/** `appId` is the handle under which the rest of a long text can be fetched. */
export function valueResult(
  result: ActionResult,
  appId: string,
  { client }: McpRequest,
  hub: Hub,
): CallToolResult {
  const { protocolVersion } = client;
  const maxBytes = payloadBudget(hub.settings);
  return { content: toolContent(result, { appId, pages: hub.pages, maxBytes, protocolVersion }) };
}

export function actionResult(
  answer: unknown,
  { pairing, action, isOwnTool }: CallTarget,
  request: McpRequest,
  hub: Hub,
): CallToolResult {
  const result: ActionResult = isRecord(answer) ? answer : {};
  const plain = valueResult(result, pairing.handle, request, hub);
  if (!action.strictOutput) return plain;

  const { settings } = hub;
  const { output = null } = result;
  const schema = hub.schemas.output(pairing, action);
  const structured = { ...plain, structuredContent: output };
  const isPromised = schema && isOwnTool;
  // Clients may hand the structure to the model whole, so a long one goes only where it must.
  if (!isPromised && bytesOf(output) > settings.maxResultCharacters) return plain;

  let obstacle: TesseronError;
  if (schema && output === null && !mayAccept(schema, null)) {
    const text = 'The action succeeded, but gave no value, which its output schema cannot express.';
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
