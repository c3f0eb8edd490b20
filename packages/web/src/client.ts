import {
  type ConnectOptions,
  type RememberStore,
  type ResumeStore,
  TesseronClient,
  type Transport,
  type WelcomeResult,
} from '@tesseron/core';
import {
  DEFAULT_GATEWAY_URL,
  REGISTRY,
  recogniseAcrossCopies,
  type StoredPairing,
  sharedAcrossCopies,
  TrustList,
} from '@tesseron/core/internal';
import { watchPortOnDemand } from './port-watch-on-demand.js';
import { probe } from './probe.js';
import { localKeys, localStore, placeOfTab } from './remember-store.js';
import { sessionStore, unusedRecords } from './session-store.js';
import { announcedUser, announceUser } from './shared-user.js';
import { BrowserWebSocketTransport } from './transport.js';

/**
 * A client for browser pages. Its pairing survives reloads.
 *
 * @example
 * const client = new WebTesseronClient().app({ id: 'notes', name: 'Notes' });
 * await client.connect(undefined, { reconnect: true });
 */
export class WebTesseronClient extends TesseronClient {
  /** What the other pages of this origin had last heard, when this one looked or told them. */
  #announced: string | null | undefined;

  constructor() {
    super();
    this.subscribe(({ status }) => {
      const listenIf = (isWanted: boolean): 'addEventListener' | 'removeEventListener' =>
        isWanted ? 'addEventListener' : 'removeEventListener';
      globalThis.document?.[listenIf(status === 'reconnecting')](
        'visibilitychange',
        this.#retryIfShown,
      );
      const whileLive = listenIf(status !== 'closed' && status !== 'error');
      globalThis[whileLive]?.('pagehide', this.#suspend);
      globalThis[whileLive]?.('pageshow', this.#resume);
    });
  }

  override setUser(id: string | null): void {
    super.setUser(id);
    if (!globalThis.document) return;
    announceUser(id);
    this.#announced = announcedUser();
    globalThis.addEventListener?.('storage', this.#followUser);
  }

  override connect(
    target: Transport | string = DEFAULT_GATEWAY_URL,
    options?: ConnectOptions,
  ): Promise<WelcomeResult> {
    return typeof target === 'string'
      ? this.dial(target, () => new BrowserWebSocketTransport(target), options, {
          probe: () => probe(target),
          watchPort: (report, expectsAgent) => watchPortOnDemand(target, report, expectsAgent),
          place: placeOfTab,
        })
      : super.connect(target, options);
  }

  protected override resumeStore(key: string): ResumeStore {
    return sessionStore(key, this, super.resumeStore(key));
  }

  protected override rememberStore(key: string): RememberStore {
    return localStore(key);
  }

  protected override storedPairings(): StoredPairing[] {
    const { app, lastPlan } = this[REGISTRY];
    const inUse = lastPlan?.trusts && !lastPlan.endedBy && `${lastPlan.app.id} ${lastPlan.target}`;
    const remembered = localKeys()
      .filter((key) => key !== inUse)
      .map((key) => {
        const [appId = '', url] = key.split(' ');
        return { appId, url, store: undefined, trusts: new TrustList(localStore(key)) };
      });
    return [...unusedRecords(), ...remembered]
      .filter(({ appId }) => !app || app.id === appId)
      .map(({ appId, url, ...stores }) => ({
        ...stores,
        app: { id: appId },
        target: url,
        open: () => new BrowserWebSocketTransport(`${url}`),
      }));
  }

  readonly #retryIfShown = (): void => {
    if (document.visibilityState !== 'hidden') this.reconnectNow();
  };

  /** A page in the back/forward cache keeps its socket open, and would swallow the next call. */
  readonly #suspend = (): void => {
    const connection = this[REGISTRY].lastPlan;
    const target = connection?.target;
    if (typeof target === 'string') connection?.suspend();
    else if (target instanceof BrowserWebSocketTransport) target.close();
  };

  readonly #resume = (event: Event): void => {
    if (!(event as PageTransitionEvent).persisted) return;
    // The page's own code does not run again, and the user may have changed meanwhile.
    this.#followUser();
    this.reconnectNow();
  };

  readonly #followUser = (): void => {
    const id = announcedUser();
    if (id === undefined || this.#announced === undefined || id === this.#announced) return;
    this.#announced = id;
    super.setUser(id);
  };
}

recogniseAcrossCopies(WebTesseronClient, 'WebTesseronClient');

/** The ready client. Most pages need no other. */
export const tesseron: WebTesseronClient = /* @__PURE__ */ sharedAcrossCopies(
  'web',
  () => new WebTesseronClient(),
);
