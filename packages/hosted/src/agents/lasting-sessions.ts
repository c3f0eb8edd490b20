import { isRecord, parseJson } from '@tesseron/core/internal';
import { type McpRoute, optionalText, randomId, requestWith } from '@tesseron/mcp/internal';
import { type Engine, LIVE } from '../engine/engine.js';
import { fromRecord, toRecord } from '../engine/records.js';
import { digest } from '../engine/sealing.js';
import { DAY_MS } from '../settings/settings.js';

export const MCP_URL = new URL('http://localhost/mcp');

const SESSION_ID = /^v1\.[\w-]+\.([\w-]+)$/;
const MAX_SETTINGS = 200;
const MAX_URI_LENGTH = 2000;
const HEADERS = {
  accept: 'application/json, text/event-stream',
  'content-type': 'application/json',
};

interface Message {
  method?: unknown;
  params?: Record<string, unknown> | undefined;
}

/** All of an `initialize` that the gateway uses. The client says it itself, so it needs no signature. */
function sessionIdFor({
  protocolVersion,
  clientInfo,
  capabilities,
}: Record<string, unknown>): string {
  const { name, title } = Object(clientInfo);
  const { sampling, elicitation } = Object(capabilities);
  const params = {
    protocolVersion: optionalText(protocolVersion, 20),
    clientInfo: { name: optionalText(name, 100), title: optionalText(title, 100), version: '' },
    capabilities: {
      sampling: sampling && {},
      elicitation: elicitation && { form: elicitation.form && {}, url: elicitation.url && {} },
    },
  };
  return `v1.${randomId(16)}.${Buffer.from(JSON.stringify(params)).toString('base64url')}`;
}

/**
 * Lets a session of a client before 2026-07-28 outlive its node, since not every client starts
 * another. The id holds what began it, and the engine what it has subscribed to since.
 */
export class LastingSessions {
  readonly #reviving = new Map<string, Promise<void>>();

  constructor(
    private readonly route: McpRoute,
    private readonly grantId: string,
    private readonly engine: Engine,
  ) {}

  async handle(request: Request, body: unknown): Promise<Response> {
    const id = request.headers.get('mcp-session-id');
    const { method, params }: Message = isRecord(body) ? body : {};
    if (id === null) {
      const isFirst = method === 'initialize' && isRecord(params);
      return this.route.handle(request, body, isFirst ? sessionIdFor(params) : undefined);
    }
    if (this.#reviving.has(id) || !this.route.hasSession(id)) await this.#reviveOnce(id);
    const response = await this.route.handle(request, body);
    if (response.ok) await this.#note(id, request.method, { method, params });
    return response;
  }

  #keyOf(id: string): string {
    return `${LIVE}session:${this.grantId}:${digest(id)}`;
  }

  async #note(id: string, httpMethod: string, { method, params }: Message): Promise<void> {
    const set = (field: string, kept?: object): Promise<void> =>
      this.engine.setField(this.#keyOf(id), field, toRecord({ method, params: kept }), DAY_MS);
    const uri = `uri ${params?.uri}`;
    if (httpMethod === 'DELETE') await set('ended');
    else if (method === 'logging/setLevel')
      await set('level', { level: optionalText(params?.level, 20) });
    else if (method === 'resources/unsubscribe')
      await this.engine.deleteField(this.#keyOf(id), uri);
    else if (method === 'resources/subscribe' && uri.length < MAX_URI_LENGTH) {
      const kept = await this.engine.fields(this.#keyOf(id));
      if (Object.keys(kept).length < MAX_SETTINGS) await set(uri, { uri: params?.uri });
    }
  }

  #reviveOnce(id: string): Promise<void> {
    const reviving =
      this.#reviving.get(id) ?? this.#revive(id).finally(() => this.#reviving.delete(id));
    this.#reviving.set(id, reviving);
    return reviving;
  }

  /** An id that says nothing usable is left to get its 404. */
  async #revive(id: string): Promise<void> {
    const params = parseJson(Buffer.from(SESSION_ID.exec(id)?.[1] ?? '', 'base64url').toString());
    if (!isRecord(params)) return;
    const { ended, ...settings } = await this.engine.fields(this.#keyOf(id));
    if (ended) return;
    await this.#replay({ id: 0, method: 'initialize', params }, id);
    await this.#replay({ method: 'notifications/initialized' }, id);
    for (const text of Object.values(settings)) {
      const { method, params } = fromRecord<Message>(text);
      // Not awaited, since a subscription waits for its app.
      void this.#replay({ id: randomId(), method, params }, id);
    }
  }

  async #replay(message: Message & { id?: unknown }, id: string): Promise<void> {
    const ended = new AbortController();
    const headers =
      message.method === 'initialize' ? HEADERS : { ...HEADERS, 'mcp-session-id': id };
    const request = requestWith(ended.signal, MCP_URL, { method: 'POST', headers });
    await this.route
      .handle(request, { jsonrpc: '2.0', ...message }, id)
      .then((response) => response.text())
      .catch(() => {});
    ended.abort();
  }
}
