import { setTimeout as sleep } from 'node:timers/promises';
import { isRecord, parseJson } from '@tesseron/core/internal';
import {
  type McpRoute,
  optionalText,
  randomId,
  requestWith,
  setBounded,
} from '@tesseron/mcp/internal';
import { type Engine, LIVE } from '../engine/engine.js';
import { fromRecord, toRecord } from '../engine/records.js';
import { digest } from '../engine/sealing.js';
import { DAY_MS } from '../settings/settings.js';

export const MCP_URL = new URL('http://localhost/mcp');

const SESSION_ID = /^v1\.[\w-]+\.([\w-]+)$/;
const MAX_SETTINGS = 200;
const RESTORE_ATTEMPTS = 10;
const RESTORE_AGAIN_MS = 1000;
const MAX_ENDED = 100;
const MAX_URI_LENGTH = 500;
const HEADERS = {
  accept: 'application/json, text/event-stream',
  'content-type': 'application/json',
};

interface Message {
  method?: unknown;
  params?: Record<string, unknown> | undefined;
}

/** A subscription or a log level, as the request that set it. */
interface Setting extends Message {
  field: string;
  session: string;
  at: number;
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
  readonly #key: string;
  readonly #ended = new Map<string, true>();
  readonly #reviving = new Map<string, Promise<void>>();

  constructor(
    private readonly route: McpRoute,
    grantId: string,
    private readonly engine: Engine,
  ) {
    this.#key = `${LIVE}sessions:${grantId}`;
  }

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

  /** One bounded record for all of the grant's sessions, in which the oldest setting gives way. */
  async #note(id: string, httpMethod: string, { method, params }: Message): Promise<void> {
    const { engine } = this;
    const uri = `${params?.uri}`;
    const session = digest(id);
    const set = async (field: string, kept: object): Promise<void> => {
      const settings = await this.#settings();
      const [oldest] = settings.sort((one, other) => one.at - other.at);
      if (oldest && settings.length >= MAX_SETTINGS)
        await engine.deleteField(this.#key, oldest.field);
      const setting = toRecord({ session, at: Date.now(), method, params: kept });
      await engine.setField(this.#key, digest(session + field), setting, DAY_MS);
    };
    if (httpMethod === 'DELETE') setBounded(this.#ended, id, true, MAX_ENDED);
    else if (method === 'logging/setLevel')
      await set('', { level: optionalText(params?.level, 20) });
    else if (method === 'resources/unsubscribe')
      await engine.deleteField(this.#key, digest(session + uri));
    else if (method === 'resources/subscribe' && uri.length < MAX_URI_LENGTH)
      await set(uri, { uri });
  }

  async #settings(): Promise<Setting[]> {
    const fields = Object.entries(await this.engine.fields(this.#key));
    return fields.map(([field, text]) => ({ ...fromRecord<Setting>(text), field }));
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
    if (!isRecord(params) || this.#ended.has(id)) return;
    const settings = (await this.#settings()).filter(({ session }) => session === digest(id));
    await this.#replay({ id: 0, method: 'initialize', params }, id);
    await this.#replay({ method: 'notifications/initialized' }, id);
    for (const setting of settings) void this.#restore(setting, id);
  }

  /** The tab that offers a resource may still be on its way back from a lost node. */
  async #restore({ method, params }: Message, id: string): Promise<void> {
    for (let attempt = 0; attempt < RESTORE_ATTEMPTS && this.route.hasSession(id); attempt++) {
      if ((await this.#replay({ id: randomId(), method, params }, id)).includes('"result":'))
        return;
      await sleep(RESTORE_AGAIN_MS, undefined, { ref: false });
    }
  }

  /** Gives the response's text. */
  async #replay(message: Message & { id?: unknown }, id: string): Promise<string> {
    const ended = new AbortController();
    const headers =
      message.method === 'initialize' ? HEADERS : { ...HEADERS, 'mcp-session-id': id };
    const request = requestWith(ended.signal, MCP_URL, { method: 'POST', headers });
    return this.route
      .handle(request, { jsonrpc: '2.0', ...message }, id)
      .then((response) => response.text())
      .catch(() => '')
      .finally(() => ended.abort());
  }
}
