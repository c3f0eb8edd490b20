import { TesseronErrorCode } from '@tesseron/core';
import { AdvisedError } from '../../helpers/advised-error.js';
import { setBounded } from '../../helpers/bounded-map.js';
import { PageStore } from '../../results/pages.js';

const KEPT_MS = 30 * 60_000;
const MAX_FINISHED = 32;
const CALL_NAME = /^tesseron-call-\d+$/;

/** A call that goes on after its request has been answered. */
interface Unfinished {
  readonly appId: string;
  readonly finished: Promise<unknown>;
}

/** What a result can send the model back for: the rest of a long text, or the end of a long call. */
export class FollowUps<Call extends Unfinished = Unfinished> {
  /** Whether any result has named the tool that reads them. */
  any = false;
  readonly pages = new PageStore({ onKept: () => this.#noteOne() });
  readonly #names = new WeakMap<Call, string>();
  readonly #running = new Map<string, Call>();
  readonly #finished = new Map<string, Call>();
  #count = 0;

  constructor(private readonly onFirst: () => void) {}

  /** Returns the name under which the call can be waited for, and its result read again. */
  keep(call: Call): string {
    const known = this.#names.get(call);
    if (known) return known;
    const name = `tesseron-call-${++this.#count}`;
    this.#names.set(call, name);
    this.#running.set(name, call);
    void call.finished.then(() => {
      this.#running.delete(name);
      setBounded(this.#finished, name, call, MAX_FINISHED);
      setTimeout(() => this.#finished.delete(name), KEPT_MS).unref();
    });
    this.#noteOne();
    return name;
  }

  /** Whether a name has the form of a call's, even one that has gone. */
  ownsCall(name: string): boolean {
    return CALL_NAME.test(name);
  }

  call(appId: string, name: string): Call {
    const call = this.#running.get(name) ?? this.#finished.get(name);
    if (call?.appId === appId) return call;
    throw new AdvisedError(
      TesseronErrorCode.ActionNotFound,
      `No call "${name}" is kept for "${appId.slice(0, 200)}". It ended long ago, or the app_id is another. Check the state of the app before repeating it.`,
    );
  }

  #noteOne(): void {
    if (this.any) return;
    this.any = true;
    this.onFirst();
  }
}
