import type { ConnectOptions, TesseronClient, UserTokenSource } from '@tesseron/core';
import { DEFAULT_GATEWAY_URL, Emitter, isHostedUrl, REGISTRY } from '@tesseron/core/internal';
import { WebTesseronClient } from '../client.js';
import { isLocalOrigin } from '../diagnosis.js';
import { USER_EVENT } from '../shared-user.js';
import { BrowserWebSocketTransport } from '../transport.js';

type Plan = NonNullable<TesseronClient[typeof REGISTRY]['lastPlan']>;

type Settings = Element & { readonly userToken: UserTokenSource | undefined };

/** After any of these, a page may have a hosted gateway's key or a signed-in user that it had not. */
const HOSTED_CUES = [USER_EVENT, 'storage', 'focus', 'pageshow'];

function choicesOf({ store, trusts, remembers, userToken }: Plan): ConnectOptions {
  const remember = trusts ? (remembers ? trusts.store : undefined) : false;
  return { resume: store ?? false, remember, userToken };
}

/** Decides when and where the control dials. It never replaces a connection that the app made. */
export class Dialler {
  /** Fires when a dial is rejected before the client's state could show it. */
  readonly rejected = new Emitter<Error>();
  readonly #client: TesseronClient;
  readonly #settings: Settings;
  readonly #lifetime: AbortSignal;
  readonly #userToken: UserTokenSource = () => this.#settings.userToken?.();
  /** The client's record of the last connection that was started here. */
  #ownPlan: unknown;
  /** The last connection that "Use a code" made, and the one that it stands in for. */
  #byCode: { plan: Plan | undefined; replaced: Plan | undefined } | undefined;
  #wasLaunched = false;
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** @param settings The element whose `url`, `manual`, `launcher` and `remember` attributes apply. */
  constructor(client: TesseronClient, settings: Settings, lifetime: AbortSignal) {
    this.#client = client;
    this.#settings = settings;
    this.#lifetime = lifetime;

    const unwatch = client[REGISTRY].named.add(() => this.dialSoon());
    const unsubscribe = client.subscribe(() => this.applyRemember());
    lifetime.addEventListener('abort', () => {
      unwatch();
      unsubscribe();
      clearTimeout(this.#timer);
    });
    // Back from the terminal in which the gateway was started, with the tab in sight all along.
    addEventListener('focus', () => client.reconnectNow(), { signal: lifetime });
    for (const type of HOSTED_CUES) {
      addEventListener(type, () => isHostedUrl(this.url) && this.dialSoon(), { signal: lifetime });
    }
    this.applyRemember();
    this.dialSoon();
  }

  /** Dials if it may do so unasked. A task later, so that the app's own `connect()` comes first. */
  dialSoon(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#dialUnasked());
  }

  /** The person has opened the launcher. From now on the control dials as any other does. */
  launch(): void {
    this.#wasLaunched = true;
    this.#dialUnasked();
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

  dial(changes?: ConnectOptions): void {
    const client = this.#client;
    const { url } = this;
    if (!url || !(client instanceof WebTesseronClient)) return;
    const registry = client[REGISTRY];
    const last = registry.lastPlan;
    const isOwn = !last || last === this.#ownPlan;
    // The app's choice of store, or of none, holds for its gateway.
    const chosen = last === this.#byCode?.plan ? this.#byCode?.replaced : last;
    const choices: ConnectOptions = chosen?.target === url ? choicesOf(chosen) : {};
    if (this.#settings.userToken && isHostedUrl(url)) choices.userToken = this.#userToken;
    const before = client.getState();
    client.connect(url, { reconnect: true, ...choices, ...changes }).catch((error: Error) => {
      if (client.getState() === before) this.rejected.emit(error);
    });
    if (isOwn) this.#ownPlan = registry.lastPlan;
  }

  /** Only on the person's click, since any program can pose as a gateway that is too old to prove itself. */
  dialForCode(): void {
    const registry = this.#client[REGISTRY];
    const replaced = registry.lastPlan;
    this.dial({ remember: false });
    this.#byCode = { plan: registry.lastPlan, replaced };
  }

  /** Has each claim remembered, whoever made the connection, unless the app has ruled that out. */
  applyRemember(): void {
    const plan = this.#client[REGISTRY].lastPlan;
    if (!this.#settings.hasAttribute('remember') || !plan?.trusts || plan.remembers) return;
    plan.remembers = true;
    // An agent that is paired already is remembered too.
    if (this.#client.getState().agent) plan.dialNow();
  }

  /** Moves a live connection that was started here to the element's new `url`. */
  followUrl(): void {
    const isOwn = this.#ownPlan && this.#ownPlan === this.#client[REGISTRY].lastPlan;
    if (isOwn && this.#client.getState().status !== 'closed') this.dial();
    else if (isHostedUrl(this.url)) this.dialSoon();
  }

  /** A connection that was started here with no user token is replaced by one with it. */
  followUserToken(): void {
    if (isHostedUrl(this.url)) this.followUrl();
  }

  #dialUnasked(): void {
    if (!this.#isUnused) return;
    const { url } = this;
    const settings = this.#settings;
    const isManual = settings.hasAttribute('manual');
    const waits = isManual || (settings.hasAttribute('launcher') && !this.#wasLaunched);
    const isWelcome = isLocalOrigin(location.origin) && !waits && !isHostedUrl(url);
    // Stored credentials mean that the person connected in this tab, and has not disconnected.
    if (isWelcome || (url && this.#client[REGISTRY].storedPairing(url))) this.dial();
    else if (isHostedUrl(url) && !isManual) void this.#dialIfSignedIn();
  }

  async #dialIfSignedIn(): Promise<void> {
    // Some sign-in libraries throw for a visitor. After a click on Connect the error is shown.
    const token = await (async () => this.#userToken())().catch(() => undefined);
    if (token && this.#isUnused && !this.#lifetime.aborted) this.dial();
  }

  get #isUnused(): boolean {
    return !!this.#client[REGISTRY].app && this.#client.getState().status === 'idle';
  }
}
