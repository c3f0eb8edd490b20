import { PROTOCOL_VERSION, TesseronError, TesseronErrorCode } from '@tesseron/core';
import {
  type ChallengeResult,
  invalidParams,
  isRecord,
  type JsonRpcDispatcher,
  MAX_TRUSTS,
  type ProofParts,
  type WatchResult,
} from '@tesseron/core/internal';
import { randomId, sameSecret } from '../helpers/secrets.js';
import { type Hello, NO_AGENT_YET, type TrustedArrival } from '../protocol/app-sockets.js';
import { readHello, readPlace } from '../protocol/hello.js';
import type { Settings } from '../settings/table.js';
import { proofOf, type TrustStore } from '../trust/trust.js';
import type { AppSocket } from './app-socket.js';
import { isTrustOf, type Watchers } from './watchers.js';

type Params = Record<string, unknown>;

/** What the proof of a trust asks of the router. */
export interface TrustRouter {
  readonly settings: Settings;
  readonly trusts: TrustStore;
  readonly watchers: Watchers;
  /** Whether an agent on this port may be reached through the trust. */
  expects(trustId: string): boolean;
}

// One text for a wrong id, proof, app or origin, so that a guess learns nothing.
const notRemembered = (): TesseronError =>
  new TesseronError(TesseronErrorCode.Unauthorized, 'No agent here remembers this app.');

/** What a remembered app can ask before it is paired: to watch, to prove itself, and to forget. */
export class TrustHandshake {
  #challenge: Omit<ProofParts, 'role'> | undefined;
  #prefix: string | undefined;

  constructor(
    private readonly socket: AppSocket,
    private readonly router: TrustRouter,
    peer: JsonRpcDispatcher,
    onWatching: () => void,
  ) {
    peer.on('tesseron/challenge', (params: Params) => this.#answerChallenge(params));
    peer.on('tesseron/forget', (params: Params) => this.#forget(params));
    peer.on('tesseron/watch', (params: Params) => {
      const result = this.#watch(params, peer);
      onWatching();
      return result;
    });
  }

  /** Checks the `trust` of a hello against this socket's challenge, which it uses up. */
  verify(given: Params, { app }: Hello): TrustedArrival {
    const challenge = this.#challenge;
    this.#challenge = undefined;
    const trust = challenge && this.router.trusts.get(challenge.trustId);
    if (!challenge || !isTrustOf(trust, app)) throw notRemembered();
    const expected = proofOf(trust.secret, { ...challenge, role: 'app' });
    if (!sameSecret(String(given.proof), expected)) throw notRemembered();
    return { trustId: trust.id, windowId: String(given.window), ...readPlace(given, app) };
  }

  stop(): void {
    if (this.#prefix) this.router.watchers.remove(this.#prefix);
    this.#prefix = undefined;
  }

  #answerChallenge(params: Params): ChallengeResult {
    const { app } = readHello(params, this.socket.origin, this.router.settings);
    const { trustId, nonce } = params;
    if (typeof trustId !== 'string' || typeof nonce !== 'string') {
      throw invalidParams('A challenge needs "trustId" and "nonce".');
    }
    const trust = this.router.trusts.get(trustId);
    if (!isTrustOf(trust, app) || !this.router.expects(trustId)) throw notRemembered();
    this.#challenge = { trustId, appNonce: nonce, gatewayNonce: randomId() };
    return {
      nonce: this.#challenge.gatewayNonce,
      proof: proofOf(trust.secret, { ...this.#challenge, role: 'gateway' }),
    };
  }

  #watch(params: Params, peer: JsonRpcDispatcher): WatchResult {
    const { app } = readHello(params, this.socket.origin, this.router.settings);
    const trustIds = listIn(params, 'trustIds').map(String);
    this.stop();
    const { prefix, presence } = this.router.watchers.add({ app, trustIds, peer });
    this.#prefix = prefix;
    return { ...NO_AGENT_YET, protocolVersion: PROTOCOL_VERSION, prefix, presence };
  }

  #forget(params: Params): null {
    const { trusts, watchers } = this.router;
    for (const { id, forgetToken } of listIn(params, 'forgotten').filter(isRecord)) {
      const expected = trusts.get(String(id))?.forgetToken ?? trusts.forgetTokenOf(String(id));
      if (expected && sameSecret(String(forgetToken), expected)) trusts.erase(String(id));
    }
    watchers.announce();
    return null;
  }
}

function listIn(params: Params | undefined, name: string): unknown[] {
  const list = params?.[name];
  if (Array.isArray(list) && list.length <= MAX_TRUSTS) return list;
  throw invalidParams(`"${name}" must be an array of at most ${MAX_TRUSTS}.`);
}
