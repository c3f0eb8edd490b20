import { type Adapter, type AdapterPayload, errors } from 'oidc-provider';
import { type Engine, LIVE } from '../engine/engine.js';
import { fromRecord, toRecord } from '../engine/records.js';
import { digest, seal, unseal } from '../engine/sealing.js';
import { DAY_MS, type Settings } from '../settings/settings.js';
import type { Grants } from '../users/grants.js';

/** A registration that has led to no token goes after this. */
const UNUSED_CLIENT_MS = DAY_MS;
/** For this long, a second use of a code or refresh token ends its grant. Later it is only refused. */
const USED_MS = DAY_MS;
const SHORT_LIVED = ['Interaction', 'AuthorizationCode'];

interface Use {
  at: number;
  /** For a refresh token: the response that it got, which only its holder can read. */
  sealedResponse?: string;
}

const keyOf = (model: string, id: string): string =>
  `${SHORT_LIVED.includes(model) ? LIVE : ''}oauth:${model}:${digest(id)}`;
const useOf = (token: string): string => `oauth:used:${digest(token)}`;

/** What the authorization server keeps. Each record is under its id's hash, and encrypted with that id. */
export class OAuthStore {
  constructor(
    private readonly engine: Engine,
    private readonly grants: Grants,
    private readonly settings: Settings,
  ) {}

  adapterFor(model: string): Adapter {
    const nothing = async (): Promise<undefined> => undefined;
    return {
      // No browser session is kept, so each authorization needs a code.
      upsert: model === 'Session' ? nothing : (...args) => this.#save(model, ...args),
      find: (id) => this.find(model, id),
      // A refresh token is used up by `rotate`, once its successor is safely stored.
      consume: model === 'RefreshToken' ? nothing : (id) => this.#useOnce(id),
      destroy: (id) => this.#destroy(model, id),
      // Every use of a token checks its grant.
      revokeByGrantId: nothing,
      findByUid: nothing,
      findByUserCode: nothing,
    };
  }

  async find(model: string, id: string): Promise<AdapterPayload | undefined> {
    const record = fromRecord<{ sealed: string }>(await this.engine.get(keyOf(model, id)));
    const text = record && unseal(record.sealed, id);
    if (!text) return undefined;
    const payload: AdapterPayload = JSON.parse(text);
    if (model !== 'RefreshToken' && model !== 'AuthorizationCode') return payload;
    const use = fromRecord<Use>(await this.engine.get(useOf(id)));
    const isInGrace = use?.sealedResponse && Date.now() - use.at < this.settings.refreshGraceMs;
    return use && !isInGrace ? { ...payload, consumed: Math.floor(use.at / 1000) } : payload;
  }

  /**
   * Uses a refresh token up, and gives the response to send. Clients refresh once for each call that
   * meets an expired token, so all within the grace get the first one's response.
   */
  async rotate(token: string, response: Record<string, unknown>): Promise<unknown> {
    const { engine } = this;
    const use: Use = { at: Date.now(), sealedResponse: seal(JSON.stringify(response), token) };
    if (await engine.replace(useOf(token), undefined, toRecord(use), USED_MS)) {
      await engine.prolong(keyOf('RefreshToken', token), USED_MS);
      return response;
    }
    await engine.take(keyOf('RefreshToken', `${response.refresh_token}`));
    await engine.take(keyOf('AccessToken', `${response.access_token}`));
    const first = fromRecord<Use>(await engine.get(useOf(token)));
    return JSON.parse(`${unseal(first?.sealedResponse ?? '', token)}`);
  }

  /** A client is kept longer than its grant, so that a person who comes back late only needs a code. */
  async prolong(clientId: string, grantId: string): Promise<void> {
    const { rememberMs } = this.settings;
    await this.engine.prolong(keyOf('Client', clientId), 2 * rememberMs);
    await this.engine.prolong(keyOf('Grant', grantId), rememberMs);
  }

  async #save(model: string, id: string, payload: AdapterPayload, seconds?: number): Promise<void> {
    const ttlMs = seconds ? Math.min(seconds * 1000, this.settings.rememberMs) : UNUSED_CLIENT_MS;
    const record = toRecord({ sealed: seal(JSON.stringify(payload), id) });
    await this.engine.set(keyOf(model, id), record, ttlMs);
  }

  async #useOnce(code: string): Promise<void> {
    const use = toRecord({ at: Date.now() } satisfies Use);
    if (await this.engine.replace(useOf(code), undefined, use, USED_MS)) return;
    throw new errors.InvalidGrant('authorization code already consumed');
  }

  async #destroy(model: string, id: string): Promise<void> {
    if (model === 'Grant') await this.grants.revoke(id);
    await this.engine.take(keyOf(model, id));
  }
}
