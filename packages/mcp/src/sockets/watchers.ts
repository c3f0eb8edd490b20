import type { AppMetadata } from '@tesseron/core';
import type {
  AgentPresence,
  ExchangeParams,
  ExchangeResult,
  JsonRpcDispatcher,
} from '@tesseron/core/internal';
import { mintCode } from '@tesseron/core/internal';
import { GRACE_MS } from '../protocol/app-sockets.js';
import type { Trust, TrustStore } from '../trust/trust.js';
import type { AgentChannel } from './agent-channel.js';
import { normalizeCode } from './claim-code.js';

/** A spare code has this many characters of the gateway's, and then six that only the app knows. */
const PREFIX_LENGTH = 4;
const SPARE_CODE_LENGTH = PREFIX_LENGTH + 6;

interface Watcher {
  readonly app: AppMetadata;
  readonly trustIds: string[];
  readonly peer: JsonRpcDispatcher;
  told?: string;
}

export const isTrustOf = (trust: Trust | undefined, app: AppMetadata): trust is Trust =>
  trust?.appId === app.id && trust.origin === app.origin;

/** Remembered apps that wait for their agents. Such a socket only hears who is there. */
export class Watchers {
  readonly #byPrefix = new Map<string, Watcher>();

  constructor(
    private readonly trusts: TrustStore,
    private readonly agents: ReadonlySet<AgentChannel>,
  ) {}

  add(watcher: Watcher): { prefix: string; presence: AgentPresence } {
    let prefix: string;
    do prefix = mintCode().slice(0, PREFIX_LENGTH);
    while (this.#byPrefix.has(prefix));
    this.#byPrefix.set(prefix, watcher);
    const presence = this.#presenceFor(watcher);
    watcher.told = JSON.stringify(presence);
    return { prefix, presence };
  }

  remove(prefix: string): void {
    this.#byPrefix.delete(prefix);
  }

  announce(): void {
    for (const watcher of this.#byPrefix.values()) {
      const presence = this.#presenceFor(watcher);
      const text = JSON.stringify(presence);
      if (text !== watcher.told) watcher.peer.notify('tesseron/presence', presence);
      watcher.told = text;
    }
  }

  /** Has the app check its part of a spare code. Gives nothing for any other code. */
  exchange(typed: string, { registration }: AgentChannel): Promise<ExchangeResult> | undefined {
    const code = normalizeCode(typed);
    if (code.length !== SPARE_CODE_LENGTH) return undefined;
    const params: ExchangeParams = {
      suffix: code.slice(PREFIX_LENGTH),
      window: registration.windowId,
    };
    return this.#byPrefix
      .get(code.slice(0, PREFIX_LENGTH))
      ?.peer.request<ExchangeResult>('tesseron/exchange', params, { timeoutMs: GRACE_MS })
      .then(
        (result) => result ?? {},
        () => ({}),
      );
  }

  #presenceFor({ app, trustIds }: Watcher): AgentPresence {
    const presence: AgentPresence = { windows: [], forgotten: [] };
    for (const id of trustIds) {
      if (isTrustOf(this.trusts.get(id), app)) {
        for (const { registration, trustIds: expected } of this.agents) {
          const { windowId } = registration;
          if (windowId && expected.has(id)) presence.windows.push({ id: windowId, trustId: id });
        }
        continue;
      }
      const forgetToken = this.trusts.forgetTokenOf(id);
      if (forgetToken) presence.forgotten.push({ id, forgetToken });
    }
    return presence;
  }
}
