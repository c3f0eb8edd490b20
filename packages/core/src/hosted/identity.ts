import type { ConnectionPlan } from '../connection/plan.js';
import type { Trust, TrustList } from '../connection/trust-list.js';
import { without } from '../connection/trust-list.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import { invalidParams, type TesseronError } from '../protocol/errors.js';
import type { BrowserKey } from '../protocol/hosted.js';
import { exchangeProofs } from '../remember/proof.js';
import type { JsonRpcDispatcher } from '../rpc/dispatcher.js';

/** A browser's key is stored as a trust in the gateway itself, whichever agents it leads to. */
const GATEWAY = { id: 'hosted', name: 'Hosted gateway' };

/** Only to notice another user. The gateway checks the token. */
function subjectOf(token: string | undefined): unknown {
  try {
    return (
      token && JSON.parse(atob(`${token.split('.')[1]}`.replace(/-/g, '+').replace(/_/g, '/'))).sub
    );
  } catch {
    return token;
  }
}

/** Says whose tab this is: by the app's user token, or else by the browser's key. */
export class Identity {
  /** What the socket has shown. Absent until it has. */
  #shown: { token?: string; keyId?: string | undefined } | undefined;

  /** @param changed The socket is no longer the right user's, as when another tab made the key. */
  constructor(
    private readonly plan: ConnectionPlan,
    private readonly trusts: TrustList,
    changed: () => void,
  ) {
    trusts.onChange = async () => {
      const shown = this.#shown;
      if (!shown) return;
      const token = await this.#userToken().catch(() => shown.token);
      const isSame =
        subjectOf(token) === subjectOf(shown.token) && (token || shown.keyId === this.#key()?.id);
      if (!isSame && shown === this.#shown) changed();
    };
  }

  get isKnown(): boolean {
    return !!(this.#shown?.token ?? this.#shown?.keyId);
  }

  detach(): void {
    this.#shown = undefined;
  }

  /** What `hosted/open` carries. With nothing, the tab is nobody's until an agent is approved. */
  async prove(peer: JsonRpcDispatcher): Promise<{ userToken?: string; proof?: string }> {
    const { app, user } = this.plan;
    peer.on('hosted/token', () => this.#userToken());
    peer.on('hosted/remember', (key: BrowserKey) => this.#remember(key));
    const token = await this.#userToken();
    if (token) {
      this.#shown = { token };
      return { userToken: token };
    }

    await this.trusts.refresh(user.id);
    if (user.id === undefined && this.trusts.record?.trusts.length && !this.#key()) {
      await user.known();
      await this.trusts.refresh(user.id);
    }
    const key = this.#key();
    this.#shown = { keyId: key?.id };
    try {
      return key ? { proof: await exchangeProofs(peer, app, key) } : {};
    } catch (error) {
      // The key is kept, in case the gateway's store is put right. The next approval replaces it.
      if ((error as TesseronError).code === TesseronErrorCode.Unauthorized) return {};
      throw error;
    }
  }

  #key(): Trust | undefined {
    const { id } = this.plan.user;
    return this.trusts.record?.trusts.findLast(({ user }) => user === undefined || user === id);
  }

  async #userToken(): Promise<string | undefined> {
    const token = (await this.plan.userToken?.()) ?? undefined;
    // A sign-in library may still hold the token of a user who has just signed out.
    if (this.plan.user.id === null) return undefined;
    if (token === undefined || typeof token === 'string') return token;
    throw invalidParams('userToken() must give the JWT as a string, or null for a visitor.');
  }

  async #remember({ id, secret, forgetToken }: BrowserKey): Promise<void> {
    if (!globalThis.crypto?.subtle) throw new Error('It takes a secure page: https, or localhost.');
    const { user } = this.plan;
    const key = {
      id,
      secret,
      forgetToken,
      agent: GATEWAY,
      ...(user.id !== undefined && { user: user.id }),
    };
    await this.trusts.update((record) => {
      this.#shown = { keyId: id };
      return { ...without(record, () => true), trusts: [key] };
    });
  }
}
