import {
  isJSONRPCRequest,
  isJSONRPCResponse,
  type JSONRPCErrorResponse,
  type JSONRPCMessage,
  type JSONRPCRequest,
  PROTOCOL_VERSION_META_KEY,
  ProtocolError,
  ProtocolErrorCode,
  type RequestId,
  SUPPORTED_PROTOCOL_VERSIONS,
  UnsupportedProtocolVersionError,
} from '@modelcontextprotocol/server';
import { type Era, MODERN_REVISION } from '../mcp/clients/client.js';
import { isId } from '../protocol/frames.js';

// On a long-lived transport the SDK drops a malformed message, which leaves someone waiting, and
// checks the protocol version of the first request alone.

function errorReply(id: unknown, { code, message, data }: ProtocolError): JSONRPCErrorResponse {
  return {
    jsonrpc: '2.0',
    id: (isId(id) ? id : null) as RequestId,
    error: { code, message, data },
  };
}

function faultOf(request: JSONRPCRequest, era: Era | undefined): ProtocolError | undefined {
  if (!isJSONRPCRequest(request)) {
    return new ProtocolError(
      ProtocolErrorCode.InvalidRequest,
      'The request is malformed. It has only jsonrpc, id, method and params. Its id and any progressToken are strings or integers, and any _meta is an object.',
    );
  }
  const requested = request.params?._meta?.[PROTOCOL_VERSION_META_KEY];
  const supported =
    era === 'legacy' ? [MODERN_REVISION, ...SUPPORTED_PROTOCOL_VERSIONS] : [MODERN_REVISION];
  if (typeof requested !== 'string' || request.method === 'initialize') return undefined;
  if (supported.includes(requested)) return undefined;
  return new UnsupportedProtocolVersionError({ supported, requested });
}

/** The reply to a request that cannot be served. */
export function refusalOf(
  message: JSONRPCMessage,
  era: Era | undefined,
): JSONRPCErrorResponse | undefined {
  if (!('method' in message && 'id' in message)) return undefined;
  const fault = faultOf(message, era);
  return fault && errorReply(message.id, fault);
}

/** The message itself, or for a malformed answer to a question, an error that fails the question. */
export function withUsableAnswer(message: JSONRPCMessage): JSONRPCMessage {
  const { id } = message as { id?: unknown };
  if ('method' in message || isJSONRPCResponse(message)) return message;
  return errorReply(
    id,
    new ProtocolError(ProtocolErrorCode.InvalidRequest, 'Its answer is malformed.'),
  );
}
