import { HANDSHAKE_TIMEOUT_MS } from '../protocol/constants.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import { type TesseronError, TimeoutError, TransportClosedError } from '../protocol/errors.js';
import type { AppMetadata, ResumeCredentials, WelcomeResult } from '../protocol/wire.js';
import type { Transport } from '../rpc/transport.js';
import { guarded } from './emitter.js';
import type { Registry } from './registry.js';
import type { ResumeStore } from './resume-store.js';
import { Session } from './session.js';
import { type ConnectionState, openState } from './state.js';

export interface ConnectionPlan {
  app: AppMetadata;
  /** What was dialled, to recognise a second call for the same gateway. */
  target: unknown;
  open: () => Transport;
  reconnect: boolean | undefined;
  store: ResumeStore | undefined;
}

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 30_000;
const STEADY_AFTER_MS = 1000;
const FLAPS_BEFORE_WAITING = 5;

/** Refusals that another attempt would meet again. */
const FINAL_CODES: number[] = [TesseronErrorCode.ProtocolMismatch, TesseronErrorCode.InvalidParams];

/** One call of `connect()`: it dials, resumes or says hello, and dials again if asked to. */
export class Connection {
  ended = false;
  readonly #registry: Registry;
  readonly #setState: (state: ConnectionState) => void;
  readonly #waiters: { resolve(welcome: WelcomeResult): void; reject(error: Error): void }[] = [];
  #session: Session | undefined;
  #retryTimer: ReturnType<typeof setTimeout> | undefined;
  #failures = 0;
  #flaps = 0;
  #openedAt = 0;

  constructor(
    readonly plan: ConnectionPlan,
    registry: Registry,
    setState: (state: ConnectionState) => void,
  ) {
    this.#registry = registry;
    this.#setState = setState;
  }

  nextWelcome(): Promise<WelcomeResult> {
    return new Promise((resolve, reject) => this.#waiters.push({ resolve, reject }));
  }

  dial(): void {
    this.#retryTimer = undefined;
    if (this.ended) return;
    try {
      const transport = this.plan.open();
      const session = new Session(transport, this.#registry, {
        welcomed: (welcome) => this.#welcomed(welcome),
        released: () => {
          void this.#forget();
          this.#setState({ status: 'connecting' });
          void this.#greet(session);
        },
        closed: (error) => this.#lost(error),
      });
      this.#session = session;
      void this.#greet(session, transport);
    } catch (error) {
      this.#lost(error as Error);
    }
  }

  retryNow(): void {
    if (this.#retryTimer === undefined) return;
    clearTimeout(this.#retryTimer);
    this.dial();
  }

  /** Closes the transport and leaves the pairing to be resumed. */
  end(error: Error): void {
    this.ended = true;
    clearTimeout(this.#retryTimer);
    for (const waiter of this.#waiters.splice(0)) waiter.reject(error);
    this.#session?.close(error);
  }

  /** Closes the transport and ends the pairing. */
  leave(): Promise<void> {
    this.ended = true;
    this.#session?.sayGoodbye();
    this.end(new TransportClosedError('the app disconnected.'));
    return this.#forget();
  }

  /** `fresh` is a transport that was just made. Without it, this greets again after a release. */
  async #greet(session: Session, fresh?: Transport): Promise<void> {
    const { app, store } = this.plan;
    const expire = (): void => session.close(new TimeoutError(HANDSHAKE_TIMEOUT_MS, 'Connecting'));
    const timer = setTimeout(expire, HANDSHAKE_TIMEOUT_MS);
    try {
      // Listening waits for this, so that a failed dial is reported with its own cause.
      if (fresh?.ready) await fresh.ready();
      let credentials: ResumeCredentials | null | undefined;
      if (fresh) {
        session.listen();
        try {
          const loaded = store?.load();
          credentials = loaded instanceof Promise ? await loaded : loaded;
        } catch {
          // A store that fails costs only the resume.
        }
      }
      if (credentials) {
        try {
          const { sessionId, resumeToken } = credentials;
          await session.handshake(app, { sessionId, resumeToken });
          return;
        } catch (error) {
          // Only a refusal spends the credentials. After a drop they may still be good.
          if (error instanceof TransportClosedError || error instanceof TimeoutError) throw error;
          if (!this.ended) void this.#forget();
        }
      }
      await session.handshake(app);
    } catch (error) {
      session.close(error as Error);
    } finally {
      clearTimeout(timer);
    }
  }

  #welcomed(welcome: WelcomeResult): void {
    const { sessionId, resumeToken } = welcome;
    if (resumeToken) void guarded(() => this.plan.store?.save({ sessionId, resumeToken }));
    this.#openedAt ||= Date.now();
    for (const waiter of this.#waiters.splice(0)) waiter.resolve(welcome);
    this.#setState(openState(welcome));
  }

  #lost(error: Error): void {
    if (this.ended) return;
    const openedAt = this.#openedAt;
    this.#openedAt = 0;
    if (!this.plan.reconnect || FINAL_CODES.includes((error as TesseronError).code)) {
      this.end(error);
      this.#setState({ status: openedAt ? 'closed' : 'error', error });
      return;
    }
    if (openedAt) {
      this.#flaps = Date.now() - openedAt < STEADY_AFTER_MS ? this.#flaps + 1 : 0;
      this.#failures = this.#flaps > FLAPS_BEFORE_WAITING ? 1 : 0;
    } else {
      this.#failures++;
    }
    const ceiling = Math.min(FIRST_RETRY_MS * 2 ** (this.#failures - 1), LONGEST_RETRY_MS);
    const wait = this.#failures && Math.round((ceiling * (1 + Math.random())) / 2);
    this.#retryTimer = setTimeout(() => this.dial(), wait);
    this.#setState({ status: 'reconnecting', error, reconnectsAt: Date.now() + wait });
  }

  #forget(): Promise<void> {
    return guarded(() => this.plan.store?.clear());
  }
}
