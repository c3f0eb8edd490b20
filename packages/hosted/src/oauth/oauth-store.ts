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
/** Anybody can have a client or an interaction stored. */
const MAX_STRANGER_BYTES = 8192;
const FROM_STRANGERS = ['Client', 'Interaction'];
const SHORT_LIVED = ['Interaction', 'AuthorizationCode'];

interface Stored {
  sealed: string;
  /** From when a second use of this code or refresh token is a theft. */
  spentAt?: number;
  /** The response that a refresh token got, which only its holder can read. */
  sealedResponse?: string;
}

export type TokenResponse = Record<'access_token' | 'refresh_token', string>;

const keyOf = (model: string, id: string): string =>
  `${SHORT_LIVED.includes(model) ? LIVE : ''}oauth:${model}:${digest(id)}`;

/** The gateway's name for the provider's grant, whose own id opens a record and so is not stored. */
export const grantIdOf = digest;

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
      consume: model === 'RefreshToken' ? nothing : (id) => this.#spendCode(id),
      destroy: (id) => this.#destroy(model, id),
      // Every use of a token checks its grant.
      revokeByGrantId: nothing,
      findByUid: nothing,
      findByUserCode: nothing,
    };
  }

  async find(model: string, id: string): Promise<AdapterPayload | undefined> {
    const stored = fromRecord<Stored>(await this.engine.get(keyOf(model, id)));
    const text = stored && unseal(stored.sealed, id);
    if (!text) return undefined;
    const { spentAt = Number.POSITIVE_INFINITY } = stored;
    const isSpent = model === 'RefreshToken' ? spentAt <= Date.now() : 'spentAt' in stored;
    return { ...JSON.parse(text), ...(isSpent && { consumed: Math.floor(spentAt / 1000) }) };
  }

  /**
   * Gives the response to send for a refresh token. Clients refresh once for each call that meets an
   * expired token, so all get the first one's response.
   */
  async rotate(token: string, response: TokenResponse): Promise<TokenResponse> {
    const sealedResponse = seal(JSON.stringify(response), token);
    const earlier = await this.#setOnce('RefreshToken', token, 'sealedResponse', sealedResponse);
    if (!earlier) return response;
    await this.engine.take(keyOf('RefreshToken', response.refresh_token));
    await this.engine.take(keyOf('AccessToken', response.access_token));
    return JSON.parse(`${unseal(earlier, token)}`);
  }

  /** Once a response has left. A client whose refresh was cut off can try again, however late. */
  async startGrace(token: string): Promise<void> {
    const endsAt = Date.now() + this.settings.refreshGraceMs;
    await this.#setOnce('RefreshToken', token, 'spentAt', endsAt);
  }

  /** A client is kept longer than its grant, so that a person who comes back late only needs a code. */
  async prolong(clientId: string, grantId: string): Promise<void> {
    const { rememberMs } = this.settings;
    await this.engine.prolong(keyOf('Client', clientId), 2 * rememberMs);
    await this.engine.prolong(keyOf('Grant', grantId), rememberMs);
  }

  async #save(model: string, id: string, payload: AdapterPayload, seconds?: number): Promise<void> {
    const text = JSON.stringify(payload);
    if (FROM_STRANGERS.includes(model) && Buffer.byteLength(text) > MAX_STRANGER_BYTES) {
      throw new errors.InvalidRequest(`The request has more than ${MAX_STRANGER_BYTES} bytes.`);
    }
    const ttlMs = seconds ? Math.min(seconds * 1000, this.settings.rememberMs) : UNUSED_CLIENT_MS;
    await this.engine.set(keyOf(model, id), toRecord({ sealed: seal(text, id) }), ttlMs);
  }

  async #spendCode(code: string): Promise<void> {
    if (await this.#setOnce('AuthorizationCode', code, 'spentAt', Date.now())) {
      throw new errors.InvalidGrant('authorization code already consumed');
    }
  }

  /** Of all who race to set a field, one does. The others are given what it has set. */
  async #setOnce<Field extends keyof Stored>(
    model: string,
    id: string,
    field: Field,
    value: Stored[Field],
  ): Promise<Stored[Field] | undefined> {
    const key = keyOf(model, id);
    for (;;) {
      const before = await this.engine.get(key);
      const stored = fromRecord<Stored>(before);
      if (!stored) throw new errors.InvalidGrant('it has just expired or been revoked');
      if (field in stored) return stored[field];
      const after = toRecord({ ...stored, [field]: value });
      if (await this.engine.replace(key, before, after, USED_MS)) return undefined;
    }
  }

  async #destroy(model: string, id: string): Promise<void> {
    if (model === 'Grant') await this.grants.revoke(grantIdOf(id));
    await this.engine.take(keyOf(model, id));
  }
}
