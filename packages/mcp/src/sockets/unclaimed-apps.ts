import { Emitter, mintCode } from '@tesseron/core/internal';
import { limitError } from '../helpers/limit-error.js';
import { randomId } from '../helpers/secrets.js';
import type { Hello, TokenPair } from '../protocol/app-sockets.js';
import type { ListName } from '../protocol/manifest.js';
import { rotatedTokens } from '../protocol/resume.js';
import type { Settings } from '../settings/table.js';
import type { AppSocket } from './app-socket.js';
import { normalizeCode } from './claim-code.js';

/** About how much memory a manifest takes: the hello, and each list that has been sent since. */
type Sizes = Partial<Record<'hello' | ListName, number>>;

const SMALL_MANIFEST_BYTES = 65_536;

const bytesOf = (sizes: Sizes): number => Object.values(sizes).reduce((sum, size) => sum + size, 0);

/** The socket on which an app waits for its claim. */
export interface WaitingSocket {
  readonly socket: AppSocket;
  /** Closes the socket if its app does not answer. */
  isAlive(app: UnclaimedApp): Promise<boolean>;
}

/** An app that has a code and no agent. */
export interface UnclaimedApp extends Hello {
  readonly sessionId: string;
  readonly code: string;
  tokens: TokenPair;
  /** Absent while the app is away, as during a reload. */
  handshake?: WaitingSocket | undefined;
  /** Resumes that are finding out whether the old socket is alive. */
  probes: number;
  sizes: Sizes;
  expiry?: NodeJS.Timeout;
}

/** The unclaimed apps, by code and by session, within their limits. */
export class UnclaimedApps {
  /** Fires when an app returns, leaves for good or ends a probe. */
  readonly changed = new Emitter();
  readonly #byCode = new Map<string, UnclaimedApp>();
  readonly #bySession = new Map<string, UnclaimedApp>();
  readonly #settings: Settings;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  all(): UnclaimedApp[] {
    return [...this.#byCode.values()];
  }

  withCode(typed: string): UnclaimedApp | undefined {
    return this.#byCode.get(normalizeCode(typed));
  }

  withSession(sessionId: string): UnclaimedApp | undefined {
    return this.#bySession.get(sessionId);
  }

  admit(hello: Hello, bytes: number): UnclaimedApp {
    const { origin } = hello.app;
    const sameOrigin = this.all().filter(({ app }) => app.origin === origin);
    this.#makeRoom(sameOrigin, 'maxUnclaimedPerOrigin', 'Too many unclaimed apps from this origin');
    this.#makeRoom(this.all(), 'maxUnclaimed', 'Too many unclaimed apps');
    let code = mintCode();
    while (this.#byCode.has(code)) code = mintCode();
    const sessionId = randomId(12);
    const waiting = {
      ...hello,
      sessionId,
      code,
      tokens: rotatedTokens(),
      probes: 0,
      sizes: {},
    };
    this.recordSize(waiting, { hello: bytes });
    this.#byCode.set(code, waiting);
    this.#bySession.set(sessionId, waiting);
    return waiting;
  }

  /** Records a manifest's size. All unclaimed apps share one budget, so nobody can fill memory. */
  recordSize(waiting: UnclaimedApp, sizes: Sizes): void {
    const bytes = bytesOf(sizes);
    const others = this.all().filter((other) => other !== waiting);
    let total = others.reduce((sum, other) => sum + bytesOf(other.sizes), bytes);
    for (const other of others) {
      if (total <= this.#settings.maxBacklogBytes) break;
      if (other.handshake) continue;
      total -= bytesOf(other.sizes);
      this.remove(other);
    }
    // Small manifests are bounded by their number, and must not be locked out by large ones.
    if (total > this.#settings.maxBacklogBytes && bytes > SMALL_MANIFEST_BYTES) {
      throw limitError(
        "Unclaimed apps' manifests are too large",
        'maxBacklogBytes',
        this.#settings,
      );
    }
    waiting.sizes = sizes;
  }

  setPresent(waiting: UnclaimedApp, handshake: WaitingSocket | undefined): void {
    clearTimeout(waiting.expiry);
    waiting.handshake = handshake;
    if (!handshake) {
      waiting.expiry = setTimeout(() => this.remove(waiting), this.#settings.resumeMs).unref();
    }
    this.changed.emit();
  }

  remove(waiting: UnclaimedApp): void {
    clearTimeout(waiting.expiry);
    this.#byCode.delete(waiting.code);
    this.#bySession.delete(waiting.sessionId);
    this.changed.emit();
  }

  /** An app that has gone gives up its place to one that is here. */
  #makeRoom(
    counted: UnclaimedApp[],
    limit: 'maxUnclaimed' | 'maxUnclaimedPerOrigin',
    refusal: string,
  ): void {
    if (counted.length < this.#settings[limit]) return;
    const away = counted.find(({ handshake }) => !handshake);
    if (!away) throw limitError(refusal, limit, this.#settings);
    this.remove(away);
  }
}
