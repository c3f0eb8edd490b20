import {
  type AppMetadata,
  CancelledError,
  type LogEntry,
  TesseronError,
  TesseronErrorCode,
} from '@tesseron/core';
import { type Manifest, messageOf, toTesseronError } from '@tesseron/core/internal';
import type { Cancellation } from '../helpers/cancellation.js';
import type { Logger } from '../helpers/log.js';
import { withoutRepeats } from '../helpers/without-repeats.js';
import type { AgentProfile, ClaimedApp, PairedTrust, TokenPair } from '../protocol/app-sockets.js';
import { LIST_NAMES, type ListName, readList } from '../protocol/manifest.js';
import type { Settings } from '../settings/table.js';
import type { AppConnection } from './app-connection.js';
import { AppManifest } from './app-manifest.js';
import type { AppRequest, RequestPlan } from './app-request.js';
import { AppRequests, type Destination } from './app-requests.js';
import { serveCallMessages } from './call-messages.js';
import * as failures from './failures.js';
import { Liveness } from './liveness.js';
import { type NavigatingApp, Navigations } from './navigations.js';
import type { PairingAdvice } from './pairing-advice.js';
import { Subscriptions } from './subscriptions.js';

export interface PairingEvents {
  /** One of its lists changed, or it was listed, withdrawn, renamed or ended. */
  changed(pairing: Pairing, lists: readonly ListName[]): void;
  ended(pairing: Pairing): void;
  /** A log entry that belongs to no running call. */
  logged(pairing: Pairing, entry: LogEntry): void;
  urlCompleted(pairing: Pairing, elicitationId: string): void;
}

/** What a pairing asks of whoever remembers apps. */
export interface Memory {
  remember(pairing: Pairing, params: unknown): unknown;
  check(pairing: Pairing): void;
  forget(pairing: Pairing): void;
}

export interface PairingHost {
  readonly memory: Memory;
  readonly advice: PairingAdvice;
  readonly settings: Settings;
  readonly log: Logger;
  readonly events: PairingEvents;
  /** The agent is not reading, so its apps are not being read. */
  isPaused(): boolean;
  /** A remembered app has not come back in the time that a reload takes. */
  stayedAway(pairing: Pairing): void;
}

/**
 * `away`: the socket dropped, and calls wait. `withdrawn`: the wait is over, and it is not listed.
 * `displaced`: a newer claim has its name. All three can still resume.
 */
export type Presence = 'present' | 'away' | 'withdrawn' | 'displaced' | 'ended';

/** An app that this agent has claimed. It outlives the app's sockets. */
export class Pairing implements Destination, NavigatingApp {
  readonly sessionId: string;
  app: AppMetadata;
  /** Set if it is remembered. It then stays listed while its app is closed. */
  trust: PairedTrust | undefined;
  readonly automatic: boolean;
  readonly manifest: AppManifest;
  readonly requests: AppRequests;
  readonly navigations: Navigations;
  readonly subscriptions = new Subscriptions(this);
  tokens: TokenPair;
  presence: Presence = 'away';
  connection: AppConnection | undefined;
  /** What its last socket said that it understands. */
  extensions: readonly string[];
  silent = false;
  readonly #host: PairingHost;
  readonly #liveness: Liveness;
  /** Ends the current stage: lingering, being away, or being resumable. */
  #timer: NodeJS.Timeout | undefined;

  constructor(
    claimed: ClaimedApp,
    /** The agent's name for it: the app id, or `shop_2` for a second instance. */
    public handle: string,
    public claimedBy: AgentProfile,
    host: PairingHost,
  ) {
    this.sessionId = claimed.sessionId;
    this.app = claimed.app;
    this.automatic = claimed.automatic;
    this.tokens = claimed.tokens;
    this.extensions = claimed.extensions ?? [];
    this.#host = host;
    this.manifest = new AppManifest(claimed.manifest, (list) => host.events.changed(this, [list]));
    this.requests = new AppRequests(this, host.settings);
    this.navigations = new Navigations(this, host.settings, host.advice);
    this.#liveness = new Liveness(
      {
        isBusy: () => this.requests.anyDelivered,
        isPaused: () => host.isPaused(),
        ping: () => this.#ping(),
        age: (ms) => this.requests.age(ms),
        fellSilent: () => {
          this.silent = true;
          this.requests.failAll((uncertain) => failures.silent(this.handle, uncertain));
        },
      },
      host.settings,
    );
  }

  get isListed(): boolean {
    return this.presence === 'present' || this.presence === 'away';
  }

  get hasEnded(): boolean {
    return this.presence === 'ended';
  }

  get hasHandle(): boolean {
    return this.isListed || this.presence === 'withdrawn';
  }

  request<Result>(plan: RequestPlan): AppRequest<Result> {
    if (this.trust) this.#host.memory.check(this);
    if (this.hasEnded) throw failures.unpaired(this.handle, false, this.#host.advice);
    if (!this.isListed) throw failures.absent(this);
    // The request is held back until the app sends something, or a frozen tab would run it on waking.
    if (this.silent) this.#ping();
    return this.requests.start(plan);
  }

  /** A request that is given up when the agent's is cancelled. */
  async fetch(plan: RequestPlan, cancellation: Cancellation): Promise<unknown> {
    if (cancellation.isCancelled) throw new CancelledError();
    const request = this.request(plan);
    return request.result.finally(cancellation.onCancel(() => this.requests.cancel(request)));
  }

  expectAnswer(): void {
    this.#liveness.watch();
  }

  /** An answer to something sent after the welcome shows that the app has the new token. */
  answered(): void {
    if (this.connection?.heardFrom) this.tokens.previous = undefined;
  }

  /** Starts to serve a socket: the claimed one, or with `manifest`, one that resumed. */
  connect(connection: AppConnection, manifest?: Manifest): void {
    const wasListed = this.isListed;
    this.connection = connection;
    this.extensions = connection.extensions;
    this.presence = 'present';
    this.#serve(connection);
    if (!manifest) return;
    this.manifest.resume(manifest, this.#host.settings.maxEntries);
    this.#after(this.#host.settings.absentMs, () => {
      this.manifest.dropLingering();
      this.catchUp();
    });
    if (!wasListed) {
      this.manifest.dropLingering();
      this.#host.events.changed(this, LIST_NAMES);
    }
    this.catchUp();
  }

  tellClaimed(): void {
    const { agent, capabilities: agentCapabilities } = this.claimedBy;
    this.connection?.peer.notify('tesseron/claimed', {
      agent,
      claimedAt: Date.now(),
      agentCapabilities,
    });
  }

  received(frame: string): void {
    this.#liveness.heard();
    this.connection?.receive(frame);
    if (!this.silent) return;
    this.silent = false;
    this.requests.advanceAll();
  }

  dropped(cause: string, isHandover = false): void {
    const { connection } = this;
    if (!connection) return;
    this.#releaseConnection();
    this.presence = 'away';
    this.requests.connectionDropped(
      cause,
      isHandover && !!this.trust && this.extensions.includes('await'),
    );
    connection.dispose();
    this.#after(this.#host.settings.absentMs, () => {
      if (this.trust) this.#host.stayedAway(this);
      else this.withdraw('withdrawn');
    });
  }

  withdraw(presence: 'withdrawn' | 'displaced'): void {
    const { absentMs, resumeMs } = this.#host.settings;
    if (this.isListed) this.#after(resumeMs - absentMs, () => this.end());
    this.presence = presence;
    this.requests.failAll((ran) =>
      ran ? failures.cutOff(this.handle, '', ran) : failures.absent(this),
    );
    this.#host.events.changed(this, LIST_NAMES);
    this.subscriptions.wakeAll();
  }

  /** The socket, if there is one, is the caller's to close or hand back. */
  end(): void {
    if (this.hasEnded) return;
    const { connection } = this;
    clearTimeout(this.#timer);
    this.#releaseConnection();
    this.presence = 'ended';
    this.requests.failAll((uncertain) =>
      failures.unpaired(this.handle, uncertain, this.#host.advice),
    );
    connection?.dispose();
    this.#host.events.changed(this, LIST_NAMES);
    this.#host.events.ended(this);
    this.subscriptions.wakeAll();
  }

  dismiss(reason?: string): void {
    const { connection } = this;
    this.end();
    connection?.close(reason);
  }

  /** Brings subscriptions and waiting requests in step with what the app offers now. */
  catchUp(): void {
    this.subscriptions.sync();
    this.requests.advanceAll();
  }

  #serve(connection: AppConnection): void {
    const { peer } = connection;
    const { events, log, memory, settings } = this.#host;
    serveCallMessages(peer, this.requests, settings, (entry) => events.logged(this, entry));
    const warn = withoutRepeats(log.warn);
    for (const list of LIST_NAMES) {
      peer.onNotification(`${list}/list_changed`, (params?: Record<string, unknown>) => {
        try {
          this.manifest.replace(list, readList(list, params?.[list], settings));
        } catch (error) {
          warn(`Ignored a new list from "${this.handle}": ${messageOf(error)}`);
          connection.refuse(toTesseronError(error));
        }
        this.catchUp();
      });
    }
    peer.onNotification('resources/updated', ({ subscriptionId, value }: Record<string, unknown>) =>
      this.subscriptions.updated(subscriptionId, value),
    );
    peer.onNotification('elicitation/complete', ({ elicitationId }: Record<string, unknown>) =>
      events.urlCompleted(this, String(elicitationId)),
    );
    peer.onNotification('navigation/started', ({ invocationId }: Record<string, unknown>) =>
      this.navigations.started(invocationId),
    );
    peer.on('tesseron/ping', () => null);
    peer.on('tesseron/remember', (params) => memory.remember(this, params));
    peer.onNotification('tesseron/goodbye', () => {
      this.dismiss();
      memory.forget(this);
    });
    for (const method of ['tesseron/hello', 'tesseron/resume']) {
      peer.on(method, () => {
        throw new TesseronError(TesseronErrorCode.InvalidRequest, 'This socket is paired.');
      });
    }
  }

  #ping(): void {
    // Any frame counts as the answer, so the reply itself is of no interest.
    const timeoutMs = this.#host.settings.silenceMs;
    this.connection?.peer.request('tesseron/ping', {}, { timeoutMs }).catch(() => {});
  }

  #releaseConnection(): void {
    this.connection = undefined;
    this.silent = false;
    this.#liveness.stop();
  }

  #after(ms: number, next: () => void): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(next, Math.max(ms, 0)).unref();
  }
}
