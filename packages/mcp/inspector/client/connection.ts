import type { CallToolResult, RequestMethod } from '@modelcontextprotocol/client';
import {
  type OnNotification,
  type Params,
  Refusal,
  type RequestOptions,
  Session,
} from './session.js';
import { storedToken, storeToken } from './token.js';

export type ConnectionState =
  | { status: 'connecting' | 'paused' }
  | { status: 'open'; instructions: string | undefined }
  | { status: 'locked'; hadToken: boolean }
  | { status: 'offline'; reason: string };

const RETRY_MS = 1000;
const HANDSHAKE_MS = 10_000;
const UNREACHABLE = 'The gateway does not answer. Start it again with: tesseron-mcp serve';

/** Keeps a session with the gateway, through expiry and restarts. */
export class Connection {
  state: ConnectionState = { status: 'connecting' };
  readonly #stateListeners: ((state: ConnectionState) => void)[] = [];
  readonly #notificationListeners: OnNotification[] = [];
  #token = storedToken();
  #session: Session | undefined;
  #opening: Promise<void> | undefined;
  #current = new AbortController();
  #retry: ReturnType<typeof setTimeout> | undefined;

  onState(listener: (state: ConnectionState) => void): void {
    this.#stateListeners.push(listener);
  }

  onNotification(listener: OnNotification): void {
    this.#notificationListeners.push(listener);
  }

  /** Opens a new session. Never rejects: the state tells how it went. */
  connect(token = this.#token): Promise<void> {
    this.#drop();
    if (token) storeToken(token);
    this.#token = token;
    this.#opening = this.#open(this.#current);
    return this.#opening;
  }

  /** Ends the session, until the next `connect`. */
  pause(): void {
    this.#session?.end();
    this.#drop();
    this.#enter({ status: 'paused' });
  }

  async request<Result>(
    method: RequestMethod,
    params: Params = {},
    options: RequestOptions = {},
  ): Promise<Result> {
    const session = await this.#ready();
    try {
      return await session.request(method, params, options);
    } catch (error) {
      if (!(error instanceof Refusal && [401, 404].includes(error.status))) throw error;
      // Nothing ran in a session that had ended, so the request can go again.
      if (session === this.#session) void this.connect();
      return (await this.#ready()).request(method, params, options);
    }
  }

  callTool(name: string, args: Params = {}): Promise<CallToolResult> {
    return this.request('tools/call', { name, arguments: args });
  }

  async #ready(): Promise<Session> {
    if (!this.#session && !this.#opening && this.state.status === 'offline') void this.connect();
    while (this.#opening) await this.#opening;
    if (this.#session) return this.#session;
    const { state } = this;
    throw new Error(state.status === 'offline' ? state.reason : 'The inspector is not connected.');
  }

  async #open(attempt: AbortController): Promise<void> {
    const { signal } = attempt;
    const isCurrent = (): boolean => attempt === this.#current;
    const session = new Session((method, params) => {
      for (const listener of this.#notificationListeners) listener(method, params);
    });
    const deadline = setTimeout(() => attempt.abort(), HANDSHAKE_MS);
    try {
      await session.open(this.#token, signal, () => isCurrent() && this.#fail());
      if (!isCurrent()) return;
      this.#session = session;
      this.#opening = undefined;
      this.#enter({ status: 'open', instructions: session.instructions });
    } catch (error) {
      if (isCurrent()) this.#fail(error instanceof Refusal ? error : undefined);
    } finally {
      clearTimeout(deadline);
    }
  }

  #fail(refusal?: Refusal): void {
    this.#drop();
    if (refusal?.status === 401) {
      this.#enter({ status: 'locked', hadToken: !!this.#token });
      return;
    }
    this.#retry = setTimeout(() => this.connect(), RETRY_MS);
    this.#enter({ status: 'offline', reason: refusal?.message ?? UNREACHABLE });
  }

  #drop(): void {
    clearTimeout(this.#retry);
    this.#current.abort();
    this.#current = new AbortController();
    this.#session = undefined;
    this.#opening = undefined;
  }

  #enter(state: ConnectionState): void {
    this.state = state;
    for (const listener of this.#stateListeners) listener(state);
  }
}
