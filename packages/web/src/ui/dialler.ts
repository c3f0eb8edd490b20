import type { ResumeStore, TesseronClient } from '@tesseron/core';
import { DEFAULT_GATEWAY_URL, Emitter, REGISTRY } from '@tesseron/core/internal';
import { WebTesseronClient } from '../client.js';
import { isLocalOrigin } from '../diagnosis.js';
import { sessionStore } from '../session-store.js';
import { BrowserWebSocketTransport } from '../transport.js';

const NO_STORE: ResumeStore = { load: () => undefined, save() {}, clear() {} };

/** Decides when and where the control dials. It never replaces a connection that the app made. */
export class Dialler {
  /** Fires when a dial is rejected before the client's state could show it. */
  readonly rejected = new Emitter<Error>();
  readonly #client: TesseronClient;
  readonly #settings: Element;
  /** The client's record of the last connection that was started here. */
  #ownPlan: unknown;

  /** @param settings The element whose `url` and `manual` attributes apply. */
  constructor(client: TesseronClient, settings: Element, lifetime: AbortSignal) {
    this.#client = client;
    this.#settings = settings;

    let timer: ReturnType<typeof setTimeout> | undefined;
    // A task later, so that the app's own `connect()` in the same script comes first.
    const schedule = (): void => {
      clearTimeout(timer);
      timer = setTimeout(() => this.#dialUnasked());
    };
    const unwatch = client[REGISTRY].named.add(schedule);
    lifetime.addEventListener('abort', () => {
      unwatch();
      clearTimeout(timer);
    });
    // Back from the terminal in which the gateway was started, with the tab in sight all along.
    addEventListener('focus', () => client.reconnectNow(), { signal: lifetime });
    schedule();
  }

  /** Where `dial()` goes. There is nowhere if the app uses a transport that only it can make. */
  get url(): string | undefined {
    if (!(this.#client instanceof WebTesseronClient)) return undefined;
    const attribute = this.#settings.getAttribute('url') || undefined;
    const plan = this.#client[REGISTRY].lastPlan;
    if (!plan || plan === this.#ownPlan) return attribute ?? DEFAULT_GATEWAY_URL;
    const { target } = plan;
    if (target instanceof BrowserWebSocketTransport) return target.url;
    return typeof target === 'string' ? target : attribute;
  }

  dial(): void {
    const client = this.#client;
    const { url } = this;
    if (!url || !(client instanceof WebTesseronClient)) return;
    const registry = client[REGISTRY];
    const last = registry.lastPlan;
    const isOwn = !last || last === this.#ownPlan;
    // The app's choice of store, or of none, holds for its gateway.
    const resume = last?.target === url ? (last.store ?? false) : true;
    const before = client.getState();
    client.connect(url, { reconnect: true, resume }).catch((error: Error) => {
      if (client.getState() === before) this.rejected.emit(error);
    });
    if (isOwn) this.#ownPlan = registry.lastPlan;
  }

  /** Moves a live connection that was started here to the element's new `url`. */
  followUrl(): void {
    const isOwn = this.#ownPlan && this.#ownPlan === this.#client[REGISTRY].lastPlan;
    if (isOwn && this.#client.getState().status !== 'closed') this.dial();
  }

  #dialUnasked(): void {
    const client = this.#client;
    const { app } = client[REGISTRY];
    if (!app || client.getState().status !== 'idle') return;
    const isWelcome = isLocalOrigin(location.origin) && !this.#settings.hasAttribute('manual');
    // Stored credentials mean that the person connected in this tab, and has not disconnected.
    if (isWelcome || sessionStore(`${app.id} ${this.url}`, client, NO_STORE).load()) this.dial();
  }
}
