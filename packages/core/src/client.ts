import type { ClientRegistry } from './connection/client-registry.js';
import type { ConnectOptions } from './connection/connect-options.js';
import { type Approvals, type Connection, keepConnected } from './connection/connection.js';
import { firstWelcome } from './connection/first-welcome.js';
import type { Platform } from './connection/plan.js';
import type { ResumeStore } from './connection/resume-store.js';
import type { ConnectionState, Invitation } from './connection/state.js';
import { endStored, type StoredPairing, tieStored } from './connection/stored-pairing.js';
import { type RememberStore, TrustList } from './connection/trust-list.js';
import { SignedInUser } from './connection/user.js';
import { Declarations, REGISTRY } from './declarations.js';
import { Emitter } from './helpers/emitter.js';
import { keepHosted } from './hosted/hosting.js';
import { invalidParams, TransportClosedError } from './protocol/errors.js';
import { isHostedUrl } from './protocol/hosted.js';
import type { ResumeCredentials, WelcomeResult } from './protocol/wire.js';
import { createRegistry } from './registry/registry.js';
import { keepRemembered } from './remember/remembering.js';
import type { Transport } from './rpc/transport.js';

/**
 * An app's actions, resources and prompts, and its connection to a gateway.
 *
 * @example
 * const client = new TesseronClient().app({ id: 'notes', name: 'Notes' });
 * client.action('count').handler(() => notes.length);
 * const { claimCode } = await client.connect(transport);
 */
export class TesseronClient extends Declarations {
  readonly #registry: ClientRegistry = {
    ...createRegistry(),
    invoked: new Emitter(),
    dials: 0,
    storedPairing: (url) => {
      const key = `${this.#registry.app?.id} ${url}`;
      const trusts = this.#trustList(key);
      void trusts?.refresh(undefined);
      return trusts?.record?.trusts.length || this.resumeStore(key).load();
    },
  };
  readonly [REGISTRY]: ClientRegistry = this.#registry;
  readonly #stateChanged = new Emitter<ConnectionState>();
  readonly #credentials = new Map<string, ResumeCredentials>();
  readonly #user = new SignedInUser();
  #state: ConnectionState = Object.freeze({ status: 'idle' });
  #connection: Connection | undefined;

  /** Handshakes over the transport. Any earlier connection is closed. */
  connect(transport: Transport, options?: ConnectOptions): Promise<WelcomeResult> {
    // One transport can be used once, so there is nothing to dial again.
    return this.dial(transport, () => transport, { ...options, reconnect: false });
  }

  /**
   * Closes the connection, and ends and forgets the pairing, even one that an earlier page made.
   * With `keep` it only closes, as for a shutdown. Safe to repeat.
   */
  async disconnect(options?: { keep?: boolean }): Promise<void> {
    const connection = this.#connection;
    if (options?.keep) return connection?.end(new TransportClosedError());
    this.#connection = undefined;
    if (connection) {
      const error = new TransportClosedError();
      // First, so that the goodbye is not followed by another attempt.
      connection.endedBy ??= error;
      const cleared = connection.endPairing(error);
      connection.end(error);
      await cleared;
    } else if (!this.#registry.lastPlan) {
      await Promise.all(this.storedPairings().map(endStored));
    }
  }

  /**
   * Ties pairings to the signed-in user, or with `null` to nobody. Any change ends them. Call it on
   * every page, as soon as the user is known.
   *
   * @example
   * auth.onChange((user) => tesseron.setUser(user?.id ?? null));
   */
  setUser(id: string | null): void {
    if (id !== null && typeof id !== 'string') {
      throw invalidParams("setUser() takes the user's id as a string, or null.");
    }
    const previous = this.#user.id;
    if (id === previous) return;
    this.#user.set(id);
    const connection = this.#connection;
    // A pairing that was taken up while the user was unknown has no tie, and a sign-out ends it.
    if (previous !== undefined || (id === null && connection?.hasPairing()))
      void connection?.endPairing(new TransportClosedError('The user changed.'));
    else if (connection) void tieStored(connection, id);
    for (const stored of this.storedPairings()) {
      void (previous === undefined ? tieStored(stored, id) : endStored(stored));
    }
  }

  /**
   * On a hosted gateway: gets the URL and the code with which the person connects an agent. They are
   * also in the state's `hosted.invitation`. The signal withdraws the code.
   */
  async inviteAgent(options?: { signal?: AbortSignal }): Promise<Invitation> {
    return this.#approvals().invite(options?.signal);
  }

  /** Gives the person's answer to the state's `hosted.request`. */
  answerAgent(allow: boolean): void {
    this.#connection?.approvals?.()?.answer(allow);
  }

  /** Ends the access of one of the state's `hosted.agents`, at once and for every tab. */
  async revokeAgent(id: string): Promise<void> {
    return this.#approvals().revoke(id);
  }

  /** Skips the wait before the next attempt to connect. */
  reconnectNow(): void {
    this.#connection?.dialNow();
  }

  getWelcome(): WelcomeResult | undefined {
    return this.#state.welcome;
  }

  getState(): ConnectionState {
    return this.#state;
  }

  /** Calls the listener after each change of state. Returns its remover. */
  subscribe(listener: (state: ConnectionState) => void): () => void {
    // An earlier listener may have changed the state again, and this one has then heard of that.
    return this.#stateChanged.add((state) => state === this.#state && listener(state));
  }

  /**
   * Connects through transports made on demand, which is what lets a subclass reconnect.
   * Calls for the same `target`, usually a URL, share one connection.
   */
  protected async dial(
    target: unknown,
    open: () => Transport,
    { reconnect, resume = true, remember, userToken, signal }: ConnectOptions = {},
    platform?: Platform,
  ): Promise<WelcomeResult> {
    const registry = this.#registry;
    const { app } = registry;
    if (!app) throw invalidParams('Call app() before connect().');
    if (signal?.aborted) throw signal.reason;
    const key = typeof target === 'string' ? `${app.id} ${target}` : app.id;
    const isHosted = isHostedUrl(target);
    const trusts =
      typeof target === 'string'
        ? this.#trustList(key, isHosted ? remember || true : remember)
        : undefined;
    if (remember && !trusts)
      throw invalidParams('"remember" needs a URL, and cannot use a transport.');
    registry.dials++;

    let connection = this.#connection;
    if (
      connection &&
      !connection.endedBy &&
      connection.target === target &&
      connection.app.id === app.id &&
      (remember === undefined || !trusts === !connection.trusts) &&
      // The user is named as a socket opens.
      (!userToken || connection.userToken)
    ) {
      connection.reconnect ||= reconnect;
      connection.remembers ||= !!remember;
      connection.userToken = userToken ?? connection.userToken;
    } else {
      const previous = connection;
      const store = resume === true ? this.resumeStore(key) : resume || undefined;
      const user = this.#user;
      const plan = {
        ...platform,
        app,
        target,
        open,
        reconnect,
        store,
        user,
        userToken,
        remembers: !!remember,
      };
      const setState = (state: ConnectionState): void => {
        // A connection that has been replaced has no say.
        if (connection !== registry.lastPlan) return;
        this.#state = Object.freeze(state);
        this.#stateChanged.emit(state);
      };
      connection = trusts
        ? (isHosted ? keepHosted : keepRemembered)(plan, trusts, registry, setState)
        : keepConnected(plan, registry, setState);
      registry.lastPlan = connection;
      this.#connection = connection;
      // Last, because it runs the app's clean-ups, which may connect or disconnect.
      previous?.end(new TransportClosedError('connect() was called again.'));
    }

    return firstWelcome(connection, this, signal);
  }

  /** The pairings that outlived their page, and that no connection is using. */
  protected storedPairings(): StoredPairing[] {
    return [];
  }

  /** The default store of agents for one app id and gateway. `isWanted`: the app asks to remember. */
  protected rememberStore(_key: string, _isWanted: boolean): RememberStore | undefined {
    return undefined;
  }

  #approvals(): Approvals {
    const approvals = this.#connection?.approvals?.();
    if (approvals) return approvals;
    throw new TransportClosedError('No hosted gateway is connected. Await connect() first.');
  }

  #trustList(key: string, remember?: ConnectOptions['remember']): TrustList | undefined {
    if (remember === false) return undefined;
    const store = typeof remember === 'object' ? remember : this.rememberStore(key, !!remember);
    return store && new TrustList(store);
  }

  /** Makes the default store for one app id and gateway. */
  protected resumeStore(key: string): ResumeStore {
    return {
      load: () => this.#credentials.get(key),
      save: (credentials) => this.#credentials.set(key, credentials),
      clear: () => this.#credentials.delete(key),
    };
  }
}
