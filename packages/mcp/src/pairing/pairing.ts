import { type AppMetadata, type LogEntry, TesseronError, TesseronErrorCode } from '@tesseron/core';
import { type Manifest, messageOf, toTesseronError } from '@tesseron/core/internal';
import type { Logger } from '../helpers/log.js';
import { withoutRepeats } from '../helpers/without-repeats.js';
import type { AgentProfile, ClaimedApp, TokenPair } from '../protocol/app-sockets.js';
import { LIST_NAMES, type ListName, readList } from '../protocol/manifest.js';
import type { Settings } from '../settings/table.js';
import type { Line } from './app-connection.js';
import { Offer } from './app-manifest.js';
import type { Errand, ErrandPlan } from './app-request.js';
import { type Destination, Errands } from './app-requests.js';
import { serveCallTraffic } from './call-messages.js';
import * as failures from './failures.js';
import { Liveness } from './liveness.js';
import { Subscriptions } from './subscriptions.js';

export interface PairingEvents {
  /** One of its lists changed, or it was listed, withdrawn, renamed or ended. */
  changed(pairing: Pairing, lists: readonly ListName[]): void;
  ended(pairing: Pairing): void;
  /** A log entry that belongs to no running call. */
  logged(pairing: Pairing, entry: LogEntry): void;
  urlCompleted(pairing: Pairing, elicitationId: string): void;
}

export interface PairingHost {
  readonly settings: Settings;
  readonly log: Logger;
  readonly events: PairingEvents;
  /** The agent is not reading, so its apps are not being read. */
  isPaused(): boolean;
}

/**
 * `away`: the socket dropped, and calls wait. `withdrawn`: the wait is over, and it is not listed.
 * `displaced`: a newer claim has its name. All three can still resume.
 */
export type Presence = 'present' | 'away' | 'withdrawn' | 'displaced' | 'ended';

/** An app that this agent has claimed. It outlives the app's sockets. */
export class Pairing implements Destination {
  readonly sessionId: string;
  readonly app: AppMetadata;
  readonly automatic: boolean;
  readonly offer: Offer;
  readonly errands: Errands;
  readonly subscriptions = new Subscriptions(this);
  tokens: TokenPair;
  presence: Presence = 'present';
  line: Line | undefined;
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
    this.#host = host;
    this.offer = new Offer(claimed.manifest, (list) => host.events.changed(this, [list]));
    this.errands = new Errands(this, host.settings);
    this.#liveness = new Liveness(
      {
        isBusy: () => this.errands.anyDelivered,
        isDeaf: () => host.isPaused(),
        ping: () => this.#ping(),
        age: (ms) => this.errands.age(ms),
        fellSilent: () => {
          this.silent = true;
          this.errands.failAll((uncertain) => failures.silent(this.handle, uncertain));
        },
      },
      host.settings,
    );
  }

  get isListed(): boolean {
    return this.presence === 'present' || this.presence === 'away';
  }

  get hasHandle(): boolean {
    return this.isListed || this.presence === 'withdrawn';
  }

  request<Result>(plan: ErrandPlan): Errand<Result> {
    if (this.presence === 'ended') throw failures.unpaired(this.handle, false);
    if (!this.isListed) throw failures.absent(this.handle);
    // The request is held back until the app stirs, or a frozen tab would run it on waking.
    if (this.silent) this.#ping();
    return this.errands.start(plan);
  }

  /** A request that is given up when the signal aborts. */
  async fetch(plan: ErrandPlan, signal: AbortSignal): Promise<unknown> {
    signal.throwIfAborted();
    const errand = this.request(plan);
    const cancel = (): void => this.errands.cancel(errand);
    signal.addEventListener('abort', cancel);
    return errand.result.finally(() => signal.removeEventListener('abort', cancel));
  }

  expectAnswer(): void {
    this.#liveness.watch();
  }

  /** An answer to something sent after the welcome shows that the app has the new token. */
  answered(): void {
    if (this.line?.heardFrom) this.tokens.previous = undefined;
  }

  /** Starts to serve a socket: the claimed one, or with `manifest`, one that resumed. */
  connect(line: Line, manifest?: Manifest): void {
    const wasListed = this.isListed;
    this.line = line;
    this.presence = 'present';
    this.#serve(line);
    if (!manifest) return;
    this.offer.resume(manifest, this.#host.settings.maxEntries);
    this.#after(this.#host.settings.absentMs, () => {
      this.offer.dropLingering();
      this.#catchUp();
    });
    if (!wasListed) {
      this.offer.dropLingering();
      this.#host.events.changed(this, LIST_NAMES);
    }
    this.#catchUp();
  }

  tellClaimed(): void {
    const { agent, capabilities: agentCapabilities } = this.claimedBy;
    this.line?.peer.notify('tesseron/claimed', { agent, claimedAt: Date.now(), agentCapabilities });
  }

  received(frame: string): void {
    this.#liveness.heard();
    this.line?.receive(frame);
    if (!this.silent) return;
    this.silent = false;
    this.errands.advanceAll();
  }

  dropped(cause: string): void {
    const { line } = this;
    if (!line) return;
    this.#releaseLine();
    this.presence = 'away';
    this.errands.lineDropped(cause);
    line.close();
    this.#after(this.#host.settings.absentMs, () => this.withdraw('withdrawn'));
  }

  withdraw(presence: 'withdrawn' | 'displaced'): void {
    const { absentMs, resumeMs } = this.#host.settings;
    if (this.isListed) this.#after(resumeMs - absentMs, () => this.end());
    this.presence = presence;
    this.errands.failAll(() => failures.absent(this.handle));
    this.#host.events.changed(this, LIST_NAMES);
    this.subscriptions.wakeAll();
  }

  /** The socket, if there is one, is the caller's to close or hand back. */
  end(): void {
    if (this.presence === 'ended') return;
    const { line } = this;
    clearTimeout(this.#timer);
    this.#releaseLine();
    this.presence = 'ended';
    this.errands.failAll((uncertain) => failures.unpaired(this.handle, uncertain));
    line?.close();
    this.#host.events.changed(this, LIST_NAMES);
    this.#host.events.ended(this);
    this.subscriptions.wakeAll();
  }

  #serve(line: Line): void {
    const { peer } = line;
    const { events, log, settings } = this.#host;
    serveCallTraffic(peer, this.errands, settings, (entry) => events.logged(this, entry));
    const warn = withoutRepeats(log.warn);
    for (const list of LIST_NAMES) {
      peer.onNotification(`${list}/list_changed`, (params?: Record<string, unknown>) => {
        try {
          this.offer.replace(list, readList(list, params?.[list], settings));
        } catch (error) {
          warn(`Ignored a new list from "${this.handle}": ${messageOf(error)}`);
          line.refuse(toTesseronError(error));
        }
        this.#catchUp();
      });
    }
    peer.onNotification('resources/updated', ({ subscriptionId, value }: Record<string, unknown>) =>
      this.subscriptions.updated(subscriptionId, value),
    );
    peer.onNotification('elicitation/complete', ({ elicitationId }: Record<string, unknown>) =>
      events.urlCompleted(this, String(elicitationId)),
    );
    peer.onNotification('tesseron/goodbye', () => {
      this.end();
      line.hangUp();
    });
    for (const method of ['tesseron/hello', 'tesseron/resume']) {
      peer.on(method, () => {
        throw new TesseronError(TesseronErrorCode.InvalidRequest, 'This socket is paired.');
      });
    }
  }

  #catchUp(): void {
    this.subscriptions.sync();
    this.errands.advanceAll();
  }

  #ping(): void {
    // Any frame counts as the answer, so the reply itself is of no interest.
    const timeoutMs = this.#host.settings.silenceMs;
    this.line?.peer.request('tesseron/ping', {}, { timeoutMs }).catch(() => {});
  }

  #releaseLine(): void {
    this.line = undefined;
    this.silent = false;
    this.#liveness.stop();
  }

  #after(ms: number, next: () => void): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(next, Math.max(ms, 0)).unref();
  }
}
