import { CancelledError, type TesseronError } from '@tesseron/core';
import { ACTION_TIMEOUT_MS } from '@tesseron/core/internal';
import { limitError } from '../helpers/limit-error.js';
import type { Settings } from '../settings/table.js';
import type { Line } from './app-connection.js';
import type { Offer } from './app-manifest.js';
import { Errand, type ErrandPlan } from './app-request.js';
import { Delivery } from './delivery.js';
import * as failures from './failures.js';

/** The pairing, as its errands see it. */
export interface Destination {
  readonly handle: string;
  readonly offer: Offer;
  readonly line: Line | undefined;
  /** The app is connected but does not answer pings. */
  readonly silent: boolean;
  /** A request has been sent, and its answer is awaited. */
  expectAnswer(): void;
  /** The app has answered on its current line. */
  answered(): void;
}

// A read-only action that itself causes a reload must not be repeated for ever.
const MAX_DELIVERIES = 5;
let lastInvocation = 0;

/** One app's open requests. Each settles, and none that can change state is delivered twice. */
export class Errands {
  readonly #open = new Set<Errand>();
  readonly #byInvocation = new Map<unknown, Errand>();
  readonly #app: Destination;
  readonly #settings: Settings;
  #waitingBytes = 0;

  constructor(app: Destination, settings: Settings) {
    this.#app = app;
    this.#settings = settings;
  }

  get anyDelivered(): boolean {
    for (const errand of this.#open) if (errand.delivery) return true;
    return false;
  }

  /** Only this app's own running calls can be found here, whatever id it sends. */
  running(invocationId: unknown): Errand | undefined {
    return this.#byInvocation.get(invocationId);
  }

  start<Result>(plan: ErrandPlan): Errand<Result> {
    if (this.#open.size >= this.#settings.maxCalls) {
      throw limitError('Too many calls in flight to this app', 'maxCalls', this.#settings);
    }
    if (this.#app.line?.congested) {
      throw limitError('The app is not reading its calls', 'maxBacklogBytes', this.#settings);
    }
    const errand = new Errand(plan);
    this.#open.add(errand);
    this.#advance(errand);
    return errand as Errand<Result>;
  }

  cancel<Result>(errand: Errand<Result>, error: TesseronError = new CancelledError()): void {
    const { invocationId } = errand;
    if (invocationId) this.#app.line?.peer.notify('actions/cancel', { invocationId });
    this.#fail(errand as Errand, error);
  }

  /** Delivers whatever was waiting and can now go. */
  advanceAll(): void {
    for (const errand of this.#open) if (!errand.delivery) this.#advance(errand);
  }

  lineDropped(cause: string): void {
    for (const errand of this.#open) {
      if (!errand.delivery) continue;
      // A socket closed for a cause, such as an oversized answer, would only close again.
      if (errand.mayChangeState || cause || errand.deliveries >= MAX_DELIVERIES) {
        this.#fail(errand, failures.cutOff(this.#app.handle, cause, errand.mayChangeState));
      } else {
        this.#recall(errand);
        this.#wait(errand);
      }
    }
  }

  /** `errorFor` learns whether that request may have changed state. */
  failAll(errorFor: (uncertain: boolean) => TesseronError): void {
    for (const errand of this.#open) this.cancel(errand, errorFor(errand.mayChangeState));
  }

  /** The app enforces timeouts. This catches one that answers pings and never the call. */
  age(ms: number): void {
    const { answerMs, pingMs } = this.#settings;
    for (const errand of this.#byInvocation.values()) {
      const { name } = errand.plan;
      const timeoutMs = this.#app.offer.get('actions', name)?.timeoutMs ?? ACTION_TIMEOUT_MS;
      const limit = errand.peopleAsked ? answerMs : timeoutMs;
      errand.askingMs = errand.peopleAsked ? errand.askingMs + ms : 0;
      if (!errand.peopleAsked) errand.runningMs += ms;
      if ((errand.askingMs || errand.runningMs) > limit + 2 * pingMs) {
        this.cancel(errand, failures.overdue(name, limit, errand.mayChangeState));
      }
    }
  }

  #advance(errand: Errand): void {
    const { handle, line, offer, silent } = this.#app;
    const { list, name } = errand.plan;
    if (!offer.get(list, name)) this.#fail(errand, failures.notOffered(handle, list, name));
    else if (line && !silent && offer.isRegistered(list, name)) this.#deliver(errand, line);
    else this.#wait(errand);
  }

  #wait(errand: Errand): void {
    if (errand.timer) return;
    const settings = this.#settings;
    errand.waitingBytes = JSON.stringify(errand.plan.params).length;
    this.#waitingBytes += errand.waitingBytes;
    if (this.#waitingBytes > settings.maxBacklogBytes) {
      this.#fail(
        errand,
        limitError('Too much is waiting for the app', 'maxBacklogBytes', settings),
      );
      return;
    }
    errand.timer = setTimeout(() => {
      const { handle, line, silent } = this.#app;
      const { list, name } = errand.plan;
      if (!line) this.#fail(errand, failures.absent(handle));
      else if (silent) this.#fail(errand, failures.silent(handle, false));
      else this.#fail(errand, failures.notOffered(handle, list, name));
    }, settings.absentMs);
  }

  #deliver(errand: Errand, line: Line): void {
    const { method, name, listener } = errand.plan;
    let { params } = errand.plan;
    const mayChangeState =
      !!listener && !this.#app.offer.get('actions', name)?.annotations?.readOnly;
    if (mayChangeState && errand.deliveries) {
      // It was read-only when it was cut off, and the reloaded app says otherwise.
      this.#fail(errand, failures.cutOff(this.#app.handle, '', true));
      return;
    }
    this.#recall(errand);
    const delivery = new Delivery();
    errand.delivery = delivery;
    errand.mayChangeState = mayChangeState;
    errand.deliveries++;
    if (listener) {
      errand.invocationId = `inv_${++lastInvocation}`;
      this.#byInvocation.set(errand.invocationId, errand);
      params = { invocationId: errand.invocationId, ...params };
    } else {
      const expire = (): void => this.#fail(errand, failures.unread(name, this.#settings));
      errand.timer = setTimeout(expire, this.#settings.readMs);
    }
    this.#app.expectAnswer();
    const settle = (deliver: (outcome: unknown) => void) => (outcome: unknown) => {
      if (errand.delivery !== delivery) return;
      this.#close(errand);
      this.#app.answered();
      deliver(outcome);
    };
    line.peer
      .request(method, params, { signal: delivery, onResult: settle(errand.resolve) })
      .catch(settle(errand.reject));
  }

  /** Ends the errand's current wait or delivery. */
  #recall(errand: Errand): void {
    const { delivery } = errand;
    clearTimeout(errand.timer);
    this.#waitingBytes -= errand.waitingBytes;
    this.#byInvocation.delete(errand.invocationId);
    errand.waitingBytes = errand.runningMs = errand.peopleAsked = 0;
    errand.timer = errand.invocationId = errand.delivery = undefined;
    delivery?.end();
  }

  #close(errand: Errand): void {
    this.#open.delete(errand);
    this.#recall(errand);
  }

  #fail(errand: Errand, error: TesseronError): void {
    this.#close(errand);
    errand.reject(error);
  }
}
