import { TesseronErrorCode } from '@tesseron/core';
import { isRecord, type JsonRpcId } from '@tesseron/core/internal';
import { isId, READ } from '@tesseron/mcp/internal';

// What a node needs to know of an MCP request that it only routes.

/** A request in a body, which may be a batch. */
export interface Asked {
  id: JsonRpcId;
  isCall: boolean;
}

const CUT_OFF =
  'The gateway was interrupted during the call. The call may or may not have taken effect: check the state of the app before repeating it.';

export const askedIn = (body: unknown): Asked[] =>
  [body]
    .flat()
    .filter(isRecord)
    .flatMap(({ id, method }) =>
      method && isId(id) ? [{ id, isCall: method === 'tools/call' }] : [],
    );

/** It stays open for notifications, and never ends by itself. */
export const isListening = (httpMethod: string, body: unknown): boolean =>
  httpMethod === 'GET' || (isRecord(body) && body.method === 'subscriptions/listen');

/** As against a retry with answers, or a wait for a call that has been handed back. */
export const startsCall = (body: unknown): body is { params: Record<string, unknown> } =>
  isRecord(body) &&
  body.method === 'tools/call' &&
  isRecord(body.params) &&
  body.params.requestState === undefined &&
  body.params.name !== READ.name;

export const isModern = (headers: Headers): boolean =>
  (headers.get('mcp-protocol-version') ?? '') >= '2026-07-28';

/** For a request whose node was lost. A call's answer is a result, so that the model reads it. */
export function cutOffReply({ id, isCall }: Asked, headers: Headers): object {
  const code = TesseronErrorCode.TransportClosed;
  if (!isCall) {
    const message = 'The gateway was interrupted. Send the request again.';
    return { jsonrpc: '2.0', id, error: { code: TesseronErrorCode.InternalError, message } };
  }
  const result = {
    ...(isModern(headers) && { resultType: 'complete' }),
    isError: true,
    content: [{ type: 'text', text: CUT_OFF }],
    _meta: { 'tesseron/error': { code } },
  };
  return { jsonrpc: '2.0', id, result };
}

export const toEvents = (messages: object[]): string =>
  messages.map((message) => `event: message\ndata: ${JSON.stringify(message)}\n\n`).join('');

export const eventResponse = (messages: object[]): Response =>
  new Response(toEvents(messages), { headers: { 'content-type': 'text/event-stream' } });
