import {
  CLIENT_CAPABILITIES_META_KEY,
  CLIENT_INFO_META_KEY,
  type JSONRPCMessage,
  type JSONRPCRequest,
  LOG_LEVEL_META_KEY,
  PROTOCOL_VERSION_META_KEY,
  type ProtocolError,
  ProtocolErrorCode,
  RELATED_TASK_META_KEY,
  SERVER_INFO_META_KEY,
  type Transport,
} from '@modelcontextprotocol/server';
import { isRecord, messageOf } from '@tesseron/core/internal';
import { fireAndForget } from '../helpers/fire-and-forget.js';
import { McpRequest } from '../mcp/request.js';
import { type AcceptedClient, type McpFeatures, SERVER_INFO } from '../mcp/server.js';
import type { CallParams, ToolReply } from '../mcp/tools/tool-router.js';

type PlainCall = JSONRPCRequest & { params: CallParams };

const isId = (id: unknown): boolean => typeof id === 'string' || Number.isSafeInteger(id);

const hasOnly = (fields: object, ...names: string[]): boolean =>
  Object.keys(fields).every((name) => names.includes(name));

/** A `tools/call` that the SDK would accept and pass on unchanged, if its envelope is good. */
function isPlainCall(message: Record<string, unknown>): message is PlainCall {
  const { jsonrpc, id, method, params } = message;
  if (method !== 'tools/call' || jsonrpc !== '2.0' || !isId(id) || !isRecord(params)) return false;
  const { name, arguments: args = {}, _meta = {} } = params;
  return (
    hasOnly(message, 'jsonrpc', 'id', 'method', 'params') &&
    hasOnly(params, 'name', 'arguments', '_meta') &&
    typeof name === 'string' &&
    isRecord(args) &&
    !Object.hasOwn(args, '__proto__') &&
    isRecord(_meta) &&
    (_meta.progressToken === undefined || isId(_meta.progressToken)) &&
    !(RELATED_TASK_META_KEY in _meta)
  );
}

const envelopeText = (meta: Record<string, unknown> = {}): string =>
  JSON.stringify({
    version: meta[PROTOCOL_VERSION_META_KEY],
    info: meta[CLIENT_INFO_META_KEY],
    capabilities: meta[CLIENT_CAPABILITIES_META_KEY],
    logLevel: meta[LOG_LEVEL_META_KEY],
  });

/** What 2026-07-28 adds to every result. */
const stamped = (result: ToolReply): ToolReply => ({
  resultType: 'complete',
  ...result,
  _meta: { ...result._meta, [SERVER_INFO_META_KEY]: SERVER_INFO },
});

/**
 * Answers ordinary `tools/call` requests in front of the SDK, whose dispatch costs more than the
 * rest of a call. It takes one only from a client that the SDK has checked, with the same envelope.
 */
export class DirectCalls {
  readonly #running = new Map<unknown, McpRequest>();
  #trusted: (AcceptedClient & { envelopeText: string }) | undefined;
  /** The SDK takes a few ticks over a message, and a call must not overtake it. */
  #sdkTurn: NodeJS.Immediate | undefined;

  constructor(
    private readonly features: McpFeatures,
    private readonly transport: Transport,
  ) {}

  trust(accepted: AcceptedClient): void {
    this.#trusted = { ...accepted, envelopeText: envelopeText(accepted.envelope) };
  }

  /** Returns false for a message that is the SDK's to deal with. */
  take(message: JSONRPCMessage): boolean {
    const trusted = this.#sdkTurn ? undefined : this.#trusted;
    if (
      trusted &&
      isPlainCall(message) &&
      envelopeText(message.params._meta) === trusted.envelopeText
    ) {
      void this.#answer(message, trusted);
      return true;
    }
    if ('method' in message && message.method === 'initialize') this.#trusted = undefined;
    if ('method' in message && message.method === 'notifications/cancelled') {
      this.#running.get(message.params?.requestId)?.cancel();
    }
    this.#sdkTurn ??= setImmediate(() => {
      this.#sdkTurn = undefined;
    });
    return false;
  }

  cancelAll(): void {
    for (const request of this.#running.values()) request.cancel();
  }

  async #answer({ id, params }: PlainCall, { server, client }: AcceptedClient): Promise<void> {
    const request = new McpRequest(server, client, id, params._meta?.progressToken);
    let reply: JSONRPCMessage;
    this.#running.set(id, request);
    try {
      this.features.introduce(client.profile);
      const result = await this.features.tools.call(params, request);
      reply = { jsonrpc: '2.0', id, result: client.era === 'modern' ? stamped(result) : result };
    } catch (error) {
      const { code = ProtocolErrorCode.InternalError, data } = error as ProtocolError;
      reply = { jsonrpc: '2.0', id, error: { code, message: messageOf(error), data } };
    }
    if (this.#running.get(id) === request) this.#running.delete(id);
    if (!request.isCancelled) fireAndForget(this.transport.send(reply));
  }
}
