import { type AppMetadata, TesseronError, TesseronErrorCode } from '@tesseron/core';
import {
  type ApprovedAgent,
  type HostedOpenResult,
  invalidParams,
  isRecord,
  JsonRpcDispatcher,
  MAX_TRUSTS,
  messageOf,
} from '@tesseron/core/internal';
import {
  type AppSocket,
  parsedBytes,
  readHello,
  receiveFrame,
  type SocketOwner,
} from '@tesseron/mcp/internal';
import type { Cluster } from '../cluster/cluster.js';
import { EngineError } from '../engine/engine.js';
import type { Limits } from '../limits/limits.js';
import type { Settings } from '../settings/settings.js';
import type { Wanted } from '../users/user-news.js';
import type { Users } from '../users/users.js';
import { TabChannels } from './tab-channels.js';
import { TabIdentity } from './tab-identity.js';
import { type InvitingTab, TabInvitation } from './tab-invitation.js';
import type { UsersTab, UserTabs } from './user-tabs.js';

type Params = Record<string, unknown>;

export interface TabParts {
  readonly users: Users;
  readonly userTabs: UserTabs;
  readonly cluster: Cluster;
  readonly limits: Limits;
  readonly settings: Settings;
}

const POLICY_VIOLATION = 1008;
const TRY_AGAIN_LATER = 1013;
const MAX_OWN_FRAME_BYTES = 65_536;
const MAX_IDLE_BYTES = 4 * MAX_OWN_FRAME_BYTES;
const TOO_LARGE = 'The frame is too large for its purpose, or replies are not being read.';
/** What a frame costs beside its text, so that a flood of tiny ones meets the limit too. */
const FRAME_OVERHEAD = 256;
const UNAVAILABLE = 'The gateway is interrupted. Try again in a moment.';

const unauthorized = (text: string): TesseronError =>
  new TesseronError(TesseronErrorCode.Unauthorized, text);

/** One app's socket, from its first message to its close. */
export class Tab implements SocketOwner, UsersTab, InvitingTab {
  readonly peer: JsonRpcDispatcher;
  readonly channels: TabChannels;
  user: string | undefined;
  readonly #identity: TabIdentity;
  #app: AppMetadata | undefined;
  #invitation: TabInvitation | undefined;
  #deadline: NodeJS.Timeout | undefined;
  #unfinishedBytes = 0;
  #releaseUser: (() => void) | undefined;

  constructor(
    private readonly socket: AppSocket,
    readonly address: string,
    private readonly parts: TabParts,
  ) {
    const { users, cluster } = parts;
    // What the gateway starts waits for the welcome. Replies do not.
    const peer = new JsonRpcDispatcher((message) =>
      socket['method' in message ? 'send' : 'sendNow'](JSON.stringify(message)),
    );
    this.peer = peer;
    this.channels = new TabChannels(socket, peer, cluster);
    this.#identity = new TabIdentity(peer, users, () => this.close('The user token has expired.'));
    this.#deadline = socket.startHandshakeDeadline();
    socket.owner = this;
    socket.hold();

    peer.on('tesseron/ping', () => null);
    peer.onNotification('hosted/withdraw', () => this.#invitation?.withdraw());
    this.#on('tesseron/challenge', (params) =>
      this.#identity.answerChallenge(params, this.#appOf(params)),
    );
    this.#on('hosted/open', (params) => this.#open(params));
    this.#on('hosted/invite', () => this.#invite());
    this.#on('hosted/revoke', (params) => this.#revoke(params));
    this.#on('tesseron/forget', (params) => this.#forget(params));
    for (const method of ['tesseron/hello', 'tesseron/resume', 'tesseron/watch']) {
      peer.on(method, refuseLocalProtocol);
    }
  }

  received(socket: AppSocket, frame: string): void {
    const { settings } = this.parts;
    this.#unfinishedBytes = 0;
    if (!this.#spend(FRAME_OVERHEAD) || this.channels.take(frame)) return;
    const room = this.#invitation?.asking ? settings.maxBacklogBytes : MAX_OWN_FRAME_BYTES;
    if (parsedBytes(frame) > room) socket.close(TOO_LARGE, POLICY_VIOLATION);
    else void receiveFrame(frame, this.peer, (reply) => socket.sendNow(reply), settings);
  }

  /** Counts bytes as they come, so that a tab with no agent can hold little memory either way. */
  countBytes(received: number, unsent: number): void {
    this.#unfinishedBytes += received;
    if (!this.#spend(received) || this.channels.isInUse || this.#invitation?.asking) return;
    if (Math.max(this.#unfinishedBytes, unsent) > MAX_IDLE_BYTES)
      this.close(TOO_LARGE, POLICY_VIOLATION);
  }

  congested(_socket: AppSocket, congested: boolean): void {
    this.channels.setCongested(congested);
  }

  caughtUp(): Promise<unknown> | undefined {
    return this.channels.drained();
  }

  dropped(_socket: AppSocket, cause: string): void {
    clearTimeout(this.#deadline);
    this.#identity.stop();
    this.#invitation?.withdraw();
    this.peer.close();
    this.channels.endAll(cause);
    this.#releaseUser?.();
    if (this.user) this.parts.userTabs.remove(this.user, this);
  }

  close(reason: string, code?: number): void {
    this.socket.close(reason, code);
  }

  openChannel(wanted: Wanted): void {
    if (this.user && this.#app) this.channels.open(wanted, this.user, this.#app);
  }

  showAgents(agents: ApprovedAgent[]): void {
    this.peer.notify('hosted/agents', { agents });
  }

  async becomeUser(user: string): Promise<void> {
    if (this.socket.closed || this.user) throw new Error('The tab has gone, or changed its user.');
    this.#releaseUser = this.parts.limits.hold('maxUserTabs', user);
    this.user = user;
    await this.parts.userTabs.add(user, this);
  }

  #spend(bytes: number): boolean {
    const { limits } = this.parts;
    try {
      if (this.user) limits.spend('maxUserBytes', this.user, bytes);
      limits.spend('maxAddressBytes', this.address, bytes);
      return true;
    } catch (error) {
      this.close(messageOf(error), POLICY_VIOLATION);
      return false;
    }
  }

  /** An outage refuses no greeting, since the SDK would take that for an answer. */
  #on(method: string, answer: (params: Params) => unknown): void {
    this.peer.on(method, async (params: Params) => {
      try {
        this.parts.limits.spend('maxAddressRequests', this.address);
        if (!this.parts.cluster.membership.id) throw new EngineError();
        return await answer(params);
      } catch (error) {
        if (!(error instanceof EngineError)) throw error;
        if (this.#deadline) this.close(UNAVAILABLE, TRY_AGAIN_LATER);
        throw new TesseronError(TesseronErrorCode.TransportClosed, UNAVAILABLE);
      }
    });
  }

  #appOf({ protocolVersion, app }: Params): AppMetadata {
    return readHello({ protocolVersion, app }, this.socket.origin, this.parts.settings).app;
  }

  async #open(params: Params): Promise<HostedOpenResult> {
    const { users, settings } = this.parts;
    if (this.#app) throw invalidParams('This socket is open already.');
    const app = this.#appOf(params);
    this.#app = app;
    const isSignedIn = params.userToken !== undefined;
    const mayHaveAgents = isSignedIn || !(settings.requireUser || settings.oauthIssuer);
    const user = mayHaveAgents ? await this.#identity.userOf(params, app) : undefined;
    if (user) await this.becomeUser(user);
    const agents = user ? await users.grants.of(user) : [];
    if (mayHaveAgents)
      this.#invitation = new TabInvitation(this, app, users, this.parts.limits, settings);
    clearTimeout(this.#deadline);
    this.#deadline = undefined;
    // By then the dispatcher has sent the reply.
    setImmediate(() => this.socket.flush());
    return { connectorUrl: settings.connectorUrl, agents };
  }

  #invite(): unknown {
    if (!this.#invitation) throw unauthorized('Sign in to connect an agent.');
    return this.#invitation.invite();
  }

  async #revoke({ id }: Params): Promise<void> {
    const { user } = this;
    if (!user) throw unauthorized('This tab has no agents.');
    await this.parts.users.grants.revoke(String(id), user);
    await this.parts.userTabs.showAgents(user);
  }

  async #forget({ forgotten }: Params): Promise<void> {
    if (!Array.isArray(forgotten) || forgotten.length > MAX_TRUSTS) {
      throw invalidParams(`"forgotten" must be an array of at most ${MAX_TRUSTS}.`);
    }
    for (const { id, forgetToken } of forgotten.filter(isRecord)) {
      await this.parts.users.forgetBrowser(String(id), String(forgetToken));
    }
  }
}

function refuseLocalProtocol(): never {
  throw invalidParams('This is a hosted gateway. Update the SDK, and give connect() its URL.');
}
