import { assertAppId } from '../protocol/app-id.js';
import { invalidParams, TransportClosedError } from '../protocol/errors.js';
import type { AppMetadata, WelcomeResult } from '../protocol/wire.js';
import type { Transport } from '../rpc/transport.js';
import {
  type ActionBuilder,
  ActionBuilderImpl,
  type PromptBuilder,
  PromptBuilderImpl,
  type ResourceBuilder,
  ResourceBuilderImpl,
} from './builders.js';
import { Connection } from './connection.js';
import { host } from './context.js';
import type { AskHandler } from './context-types.js';
import type { Middleware } from './definitions.js';
import { Emitter } from './emitter.js';
import { Registry } from './registry.js';
import { memoryStore, type ResumeStore } from './resume-store.js';
import type { ConnectionState } from './state.js';

export type AppInfo = Omit<AppMetadata, 'origin'> & { origin?: string };

export interface ConnectOptions {
  /** Keep trying until the first welcome, and dial again after a drop. It needs a URL. */
  reconnect?: boolean;
  /** Where the pairing's credentials are kept, or `false` for a new claim code each time. */
  resume?: boolean | ResumeStore;
  /** Gives up on connecting. After the first welcome it has no effect. */
  signal?: AbortSignal;
}

/** Opens a client to sibling packages: `client[REGISTRY]`. */
export const REGISTRY: unique symbol = Symbol();

/**
 * An app's actions, resources and prompts, and its connection to a gateway.
 *
 * @example
 * const client = new TesseronClient().app({ id: 'notes', name: 'Notes' });
 * client.action('count').handler(() => notes.length);
 * const { claimCode } = await client.connect(transport);
 */
export class TesseronClient {
  readonly [REGISTRY]: Registry = new Registry();
  readonly #stateChanged = new Emitter<ConnectionState>();
  readonly #memoryStores = new Map<string, ResumeStore>();
  #state: ConnectionState = Object.freeze({ status: 'idle' });
  #connection: Connection | undefined;

  /** Names the app. Call it before `connect()`. */
  app(info: AppInfo): this {
    assertAppId(info.id);
    const origin = info.origin ?? host.location?.origin ?? `app://${info.id}`;
    this[REGISTRY].app = { ...info, origin };
    this[REGISTRY].origin = origin;
    this[REGISTRY].named.emit();
    return this;
  }

  /**
   * @example
   * tesseron.action('add').input(z.object({ title: z.string() })).handler(({ title }) => add(title));
   */
  action(name: string): ActionBuilder {
    return new ActionBuilderImpl(name, (action) => this[REGISTRY].actions.set(action));
  }

  /**
   * @example
   * tesseron.resource('todos').read(() => store.get()).subscribe((emit) => store.subscribe(emit));
   */
  resource(name: string): ResourceBuilder {
    return new ResourceBuilderImpl(name, (resource) => this[REGISTRY].resources.set(resource));
  }

  /**
   * @example
   * tesseron.prompt('plan').describe('Plan my day').handler(() => 'Read my todos and plan my day.');
   */
  prompt(name: string): PromptBuilder {
    return new PromptBuilderImpl(name, (prompt) => this[REGISTRY].prompts.set(prompt));
  }

  removeAction(name: string): void {
    this[REGISTRY].actions.delete(name);
  }

  removeResource(name: string): void {
    this[REGISTRY].resources.delete(name);
  }

  removePrompt(name: string): void {
    this[REGISTRY].prompts.delete(name);
  }

  /**
   * Adds a middleware around every action. Returns its remover.
   *
   * @example
   * tesseron.use((call, next) => (call.annotations.readOnly || signedIn() ? next() : 'Sign in.'));
   */
  use(middleware: Middleware): () => void {
    return this[REGISTRY].middleware.add(middleware);
  }

  /**
   * Lets the app ask the person itself when the agent's client cannot, or always. Returns its
   * remover.
   *
   * @example
   * tesseron.askWith(({ kind, question, signal }) => kind === 'confirm' && showDialog(question, signal));
   */
  askWith(handler: AskHandler, options?: { always?: boolean }): () => void {
    return this[REGISTRY].askers.add({ handler, ...options });
  }

  /** Handshakes over the transport. Any earlier connection is closed. */
  connect(transport: Transport, options?: ConnectOptions): Promise<WelcomeResult> {
    // One transport can be used once, so there is nothing to dial again.
    return this.dial(transport, () => transport, { ...options, reconnect: false });
  }

  /** Closes the connection and ends the pairing. Safe to repeat. */
  async disconnect(): Promise<void> {
    const connection = this.#connection;
    if (!connection) return;
    this.#connection = undefined;
    const left = connection.leave();
    this.#setState({ status: 'closed' });
    await left;
  }

  /** Skips the wait before the next attempt to connect. */
  reconnectNow(): void {
    this.#connection?.retryNow();
  }

  getWelcome(): WelcomeResult | undefined {
    return this.#state.welcome;
  }

  getState(): ConnectionState {
    return this.#state;
  }

  /** Calls the listener after each change of state. Returns its remover. */
  subscribe(listener: (state: ConnectionState) => void): () => void {
    return this.#stateChanged.add(listener);
  }

  /**
   * Connects through transports made on demand, which is what lets a subclass reconnect.
   * Calls for the same `target`, usually a URL, share one connection.
   */
  protected async dial(
    target: unknown,
    open: () => Transport,
    { reconnect, resume = true, signal }: ConnectOptions = {},
  ): Promise<WelcomeResult> {
    const { app } = this[REGISTRY];
    if (!app) throw invalidParams('Call app({ id, name }) before connect().');
    if (signal?.aborted) throw signal.reason;
    this[REGISTRY].dials++;

    const last = this.#connection;
    const shared =
      last?.ended === false && last.plan.target === target && last.plan.app.id === app.id;
    const key = typeof target === 'string' ? `${app.id} ${target}` : app.id;
    const store = resume === true ? this.resumeStore(key) : resume || undefined;
    const plan = { app, target, open, reconnect, store };
    const connection = shared
      ? last
      : new Connection(plan, this[REGISTRY], (state) => this.#setState(state));
    connection.plan.reconnect ||= reconnect;
    if (shared && this.#state.welcome) return this.#state.welcome;

    const welcome = connection.nextWelcome();
    const giveUp = (): void => {
      if (connection.ended) return;
      connection.end(signal?.reason);
      this.#setState({ status: 'closed' });
    };
    signal?.addEventListener('abort', giveUp);
    if (shared) {
      connection.retryNow();
    } else {
      this.#connection = connection;
      this[REGISTRY].lastPlan = plan;
      last?.end(new TransportClosedError('a newer connect() replaced it.'));
      this.#setState({ status: 'connecting' });
      connection.dial();
    }
    return welcome.finally(() => signal?.removeEventListener('abort', giveUp));
  }

  /** The default store for one app id and gateway. */
  protected resumeStore(key: string): ResumeStore {
    const store = this.#memoryStores.get(key) ?? memoryStore();
    this.#memoryStores.set(key, store);
    return store;
  }

  #setState(state: ConnectionState): void {
    this.#state = Object.freeze(state);
    this.#stateChanged.emit(state);
  }
}
