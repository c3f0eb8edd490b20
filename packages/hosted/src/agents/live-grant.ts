import { Emitter } from '@tesseron/core/internal';
import {
  type AgentState,
  createAgentState,
  type FileStore,
  type LastSeen,
  type Logger,
  McpRoute,
  type PairingAdvice,
  until,
} from '@tesseron/mcp/internal';
import type { ChannelHeader } from '../cluster/channel-stream.js';
import type { Stream } from '../cluster/stream.js';
import type { Engine, Subscription } from '../engine/engine.js';
import type { Events } from '../monitoring/events.js';
import type { Settings } from '../settings/settings.js';
import type { Grant } from '../users/grants.js';
import type { Lease, OwnerNews } from '../users/user-news.js';
import type { Users } from '../users/users.js';
import { GrantApps } from './grant-apps.js';
import { GrantSockets } from './grant-sockets.js';
import { LastingSessions } from './lasting-sessions.js';
import { isListening } from './messages.js';

export interface LiveGrantParts {
  readonly engine: Engine;
  readonly users: Users;
  readonly events: Events;
  readonly files: FileStore;
  readonly settings: Settings;
  readonly log: Logger;
}

/** Some agents keep their first list for long, so it waits for a tab that is known to be there. */
const FIRST_TAB_MS = 1500;
const ASK_AGAIN_MS = 500;

const BY_APPROVAL: PairingAdvice = {
  takesCodes: false,
  howToPair: 'ask the user to open it in their browser',
  howToPairAgain: 'If it is still needed, ask the user to open it.',
};

/** A grant's calls, questions, watches and pages, on the node that holds its lease. */
export class LiveGrant {
  readonly closed = new Emitter();
  isClosed = false;
  usedAt = performance.now();
  readonly #sockets: GrantSockets;
  readonly #state: AgentState;
  readonly #route: McpRoute;
  readonly #sessions: LastingSessions;
  readonly #subscription: Subscription;
  #askAgain: NodeJS.Timeout | undefined;
  #openRequests = 0;
  /** Of those, the ones that are to end by themselves. */
  #workingRequests = 0;

  constructor(
    readonly grant: Grant,
    readonly lease: Lease,
    /** Held, so that other grants share their manifests. */
    readonly apps: LastSeen[],
    private readonly parts: LiveGrantParts,
  ) {
    const { engine, users, events, files, settings, log } = parts;
    const sockets = new GrantSockets(settings);
    const memory = new GrantApps(grant, users.apps, log);
    const gatewayParts = {
      sockets,
      advice: BY_APPROVAL,
      audit: events.callsOf(grant),
      files: {
        saved: files.of(grant.id),
        linkBase: () => `${settings.publicUrl}/files/${lease.node}`,
      },
      memoryOf: () => memory,
    };
    this.#sockets = sockets;
    this.#state = createAgentState(gatewayParts, settings, log);
    memory.list(apps, sockets.pairings);
    this.#route = new McpRoute(this.#state.features, settings);
    this.#sessions = new LastingSessions(this.#route, grant.id, engine);
    this.#subscription = users.news.owners.listen(grant.user, (news) => this.#heard(news));
    sockets.lost.add(() => {
      this.#askAgain ??= setTimeout(() => this.#askForTabsQuietly(), ASK_AGAIN_MS).unref();
    });
  }

  /** A call may also be between requests: asking, or handed back. */
  get isWorking(): boolean {
    const { pairings } = this.#sockets;
    return this.#workingRequests > 0 || pairings.all().some(({ requests }) => requests.anyOpen);
  }

  get idleMs(): number {
    return this.#openRequests || this.isWorking ? 0 : performance.now() - this.usedAt;
  }

  /** The grant is read again once it listens, so that no revocation falls in between. */
  async start(): Promise<void> {
    const { grant, lease } = this;
    const { grants, news } = this.parts.users;
    await this.#subscription.ready;
    if (!(await grants.active(grant.id))) return this.close();
    let hasTab = false;
    this.#sockets.welcomed.add(() => {
      hasTab = true;
    });
    const [nodesWithTabs] = await Promise.all([
      this.#askForTabs(),
      news.owners.tell(grant.user, { type: 'owned', grant: grant.id, ...lease }),
      grants.used(grant),
    ]);
    if (nodesWithTabs) await until(this.#sockets.welcomed, () => hasTab, FIRST_TAB_MS);
  }

  acceptChannel(header: ChannelHeader, stream: Stream): void {
    const isOurs = header.user === this.grant.user && header.window === this.#window;
    if (isOurs) this.#sockets.accept(header, stream);
    else stream.end('The agent has gone.');
  }

  handle(request: Request, body: unknown): Promise<Response> {
    const weight = isListening(request.method, body) ? 0 : 1;
    const count = (change: number): void => {
      this.#openRequests += change;
      this.#workingRequests += change * weight;
      this.usedAt = performance.now();
    };
    count(1);
    if (request.signal.aborted) count(-1);
    else request.signal.addEventListener('abort', () => count(-1));
    return this.#sessions.handle(request, body);
  }

  /** Calls in flight are answered first, each saying whether it may have run. */
  async close(): Promise<void> {
    if (this.isClosed) return;
    this.isClosed = true;
    this.#subscription.stop();
    this.closed.emit();
    await this.#state.close();
    clearTimeout(this.#askAgain);
    // So that those answers are written before their streams end.
    await new Promise(setImmediate);
    await this.#route.close();
  }

  get #window(): string {
    return this.#sockets.pairings.windowId;
  }

  #heard(news: OwnerNews): void {
    if (news.type === 'tab-came') this.#askForTabsQuietly();
    else if (news.grant !== this.grant.id) return;
    else if (news.type === 'revoked' || news.epoch > this.lease.epoch) void this.close();
    if (news.type === 'revoked') void this.parts.files.removeAll(this.grant.id);
  }

  #askForTabs(): Promise<number> {
    const { id: grant, user } = this.grant;
    const wanted = { grant, window: this.#window, ...this.lease };
    return this.parts.users.news.tabs.tell(user, { type: 'wanted', ...wanted });
  }

  #askForTabsQuietly(): void {
    clearTimeout(this.#askAgain);
    this.#askAgain = undefined;
    // It fails only in an outage, which ends this state.
    this.#askIfActive().catch(() => {});
  }

  /** A node that died while it revoked the grant told nobody, and its tab is now coming back. */
  async #askIfActive(): Promise<void> {
    if (!(await this.parts.users.grants.active(this.grant.id))) await this.close();
    if (!this.isClosed) await this.#askForTabs();
  }
}
