import { CancelledError, type TesseronError, TesseronErrorCode } from '@tesseron/core';
import { ACTION_TIMEOUT_MS, type ActionResult, isRecord } from '@tesseron/core/internal';
import { limitError } from '../helpers/limit-error.js';
import type { Place } from '../protocol/app-sockets.js';
import type { Settings } from '../settings/table.js';
import type { AppConnection } from './app-connection.js';
import type { AppManifest } from './app-manifest.js';
import { AppRequest, type Delivery, type RequestPlan } from './app-request.js';
import * as failures from './failures.js';
import type { Navigations } from './navigations.js';

/** The pairing, as its requests see it. */
export interface Destination {
  readonly handle: string;
  readonly trust: Place | undefined;
  readonly manifest: AppManifest;
  readonly connection: AppConnection | undefined;
  readonly navigations: Navigations;
  /** The app is connected but does not answer pings. */
  readonly silent: boolean;
  /** A request has been sent, and its answer is awaited. */
  expectAnswer(): void;
  /** The app has answered on its current connection. */
  answered(): void;
}

// A read-only action that itself causes a reload must not be repeated for ever.
const MAX_DELIVERIES = 5;
let lastInvocation = 0;

/** One app's open requests. Each settles, and none that can change state is delivered twice. */
export class AppRequests {
  readonly #open = new Set<AppRequest>();
  readonly #byInvocation = new Map<unknown, AppRequest>();
  readonly #app: Destination;
  readonly #settings: Settings;
  #waitingBytes = 0;

  constructor(app: Destination, settings: Settings) {
    this.#app = app;
    this.#settings = settings;
  }

  get anyOpen(): boolean {
    return this.#open.size > 0;
  }

  get anyDelivered(): boolean {
    for (const request of this.#open) if (request.delivery) return true;
    return false;
  }

  /** Only this app's own running calls can be found here, whatever id it sends. */
  running(invocationId: unknown): AppRequest | undefined {
    return this.#byInvocation.get(invocationId);
  }

  start<Result>(plan: RequestPlan): AppRequest<Result> {
    if (this.#open.size >= this.#settings.maxCalls) {
      throw limitError('Too many calls in flight to this app', 'maxCalls', this.#settings);
    }
    if (this.#app.connection?.congested) {
      throw limitError('The app is not reading its calls', 'maxBacklogBytes', this.#settings);
    }
    const request = new AppRequest(plan);
    this.#open.add(request);
    this.#advance(request);
    return request as AppRequest<Result>;
  }

  cancel<Result>(request: AppRequest<Result>, error: TesseronError = new CancelledError()): void {
    const { invocationId } = request;
    if (invocationId) this.#app.connection?.peer.notify('actions/cancel', { invocationId });
    this.#fail(request as AppRequest, error);
  }

  /** Delivers whatever was waiting and can now go. */
  advanceAll(): void {
    for (const request of this.#open) if (!request.delivery) this.#advance(request);
  }

  /** @param carriesCalls The app goes on with its calls, and can be asked for their results. */
  connectionDropped(cause: string, carriesCalls: boolean): void {
    for (const request of this.#open) {
      if (!request.delivery) continue;
      if (carriesCalls && request.invocationId) {
        request.carriedId = request.invocationId;
        this.#recall(request);
        this.#wait(request);
      } else {
        this.#cutOff(request, cause);
      }
    }
  }

  /** `errorFor` learns whether that request may have changed state. */
  failAll(errorFor: (uncertain: boolean) => TesseronError): void {
    for (const request of this.#open) this.cancel(request, errorFor(request.mayChangeState));
  }

  /** The app enforces timeouts. This catches one that answers pings and never the call. */
  age(ms: number): void {
    const { answerMs, pingMs } = this.#settings;
    for (const request of this.#byInvocation.values()) {
      const { name } = request.plan;
      const limit = request.peopleAsked ? answerMs : request.timeoutMs;
      request.askingMs = request.peopleAsked ? request.askingMs + ms : 0;
      if (!request.peopleAsked) request.runningMs += ms;
      if ((request.askingMs || request.runningMs) > limit + 2 * pingMs) {
        this.cancel(request, failures.overdue(name, limit, request.mayChangeState));
      }
    }
  }

  #cutOff(request: AppRequest, cause: string): void {
    // A socket closed for a cause, such as an oversized answer, would only close again.
    if (request.mayChangeState || cause || request.deliveries >= MAX_DELIVERIES) {
      this.#fail(request, failures.cutOff(this.#app.handle, cause, request.mayChangeState));
    } else {
      this.#recall(request);
      if (this.#app.connection) this.#advance(request);
      else this.#wait(request);
    }
  }

  #advance(request: AppRequest): void {
    const { handle, connection, manifest, navigations, silent } = this.#app;
    const { list, name } = request.plan;
    if (request.carriedId && connection) this.#awaitCarried(request, request.carriedId, connection);
    else if (request.carriedId || navigations.isUnderway) this.#wait(request);
    else if (!manifest.get(list, name))
      this.#fail(request, failures.notOffered(handle, list, name));
    else if (connection && !silent && manifest.isRegistered(list, name))
      this.#deliver(request, connection);
    else this.#wait(request);
  }

  #wait(request: AppRequest): void {
    if (request.timer) return;
    const settings = this.#settings;
    request.waitingBytes = JSON.stringify(request.plan.params).length;
    this.#waitingBytes += request.waitingBytes;
    if (this.#waitingBytes > settings.maxBacklogBytes) {
      this.#fail(
        request,
        limitError('Too much is waiting for the app', 'maxBacklogBytes', settings),
      );
      return;
    }
    request.timer = setTimeout(() => {
      const { handle, connection, navigations, silent } = this.#app;
      const { list, name } = request.plan;
      if (request.carriedId)
        this.#fail(request, failures.cutOff(handle, '', request.mayChangeState));
      else if (!connection) this.#fail(request, failures.absent(this.#app));
      else if (silent) this.#fail(request, failures.silent(handle, false));
      else if (navigations.isUnderway) this.#fail(request, failures.stillNavigating(handle));
      else this.#fail(request, failures.notOffered(handle, list, name));
    }, settings.absentMs);
  }

  #deliver(request: AppRequest, connection: AppConnection): void {
    const { method, name, listener } = request.plan;
    let { params } = request.plan;
    const action = listener && this.#app.manifest.get('actions', name);
    const mayChangeState = !!action && !action.annotations?.readOnly;
    if (mayChangeState && request.deliveries) {
      // It was read-only when it was cut off, and the reloaded app says otherwise.
      this.#fail(request, failures.cutOff(this.#app.handle, '', true));
      return;
    }
    if (mayChangeState && request.plan.mustBeReadOnly) {
      this.#fail(request, failures.notReadOnly(name));
      return;
    }
    this.#recall(request);
    const delivery: Delivery = {};
    request.delivery = delivery;
    request.mayChangeState = mayChangeState;
    request.timeoutMs = action?.timeoutMs ?? ACTION_TIMEOUT_MS;
    request.deliveries++;
    if (listener) {
      request.invocationId = `inv_${++lastInvocation}`;
      this.#byInvocation.set(request.invocationId, request);
      const followsNavigation = connection.extensions.includes('navigate') || undefined;
      params = { invocationId: request.invocationId, followsNavigation, ...params };
    } else {
      const expire = (): void => this.#fail(request, failures.unread(name, this.#settings));
      request.timer = setTimeout(expire, this.#settings.readMs);
    }
    this.#app.expectAnswer();
    delivery.forget = connection.peer.send(method, params, (failed, outcome) =>
      this.#takeAnswer(request, failed, outcome),
    );
  }

  #awaitCarried(request: AppRequest, invocationId: string, { peer }: AppConnection): void {
    this.#recall(request);
    const delivery: Delivery = {};
    Object.assign(request, { delivery, invocationId, carriedId: undefined });
    this.#byInvocation.set(invocationId, request);
    this.#app.expectAnswer();
    delivery.forget = peer.send('actions/await', { invocationId }, (failed, outcome) => {
      const isUnknown = failed
        ? (outcome as TesseronError).code === TesseronErrorCode.MethodNotFound
        : outcome === null;
      if (isUnknown) this.#cutOff(request, '');
      else this.#takeAnswer(request, failed, outcome);
    });
  }

  #takeAnswer(request: AppRequest, failed: boolean, outcome: unknown): void {
    this.#app.answered();
    if (failed) this.#fail(request, outcome as TesseronError);
    else this.#takeResult(request, outcome);
  }

  #takeResult(request: AppRequest, result: unknown): void {
    const { invocationId } = request;
    const { deferredFor, navigation }: ActionResult =
      invocationId && isRecord(result) ? result : {};
    if (deferredFor) {
      this.#defer(request, deferredFor);
      return;
    }
    this.#close(request);
    if (invocationId && navigation) {
      this.#app.navigations.follow(request, invocationId, result as ActionResult);
    } else {
      request.resolve(result);
    }
  }

  /** The call crossed a navigating call's result on the wire. It has not run, so it can go again. */
  #defer(request: AppRequest, invocationId: string): void {
    const { connection, navigations } = this.#app;
    // That result never got here whole, so the app must not wait for its navigation.
    if (!navigations.isUnderway) connection?.peer.notify('actions/cancel', { invocationId });
    this.#recall(request);
    request.deliveries--;
    request.mayChangeState = false;
    if (++request.deferrals < MAX_DELIVERIES) this.#advance(request);
    else this.#fail(request, failures.stillNavigating(this.#app.handle));
  }

  /** Ends the request's current wait or delivery. */
  #recall(request: AppRequest): void {
    const { delivery } = request;
    clearTimeout(request.timer);
    this.#waitingBytes -= request.waitingBytes;
    this.#byInvocation.delete(request.invocationId);
    request.waitingBytes = request.runningMs = request.peopleAsked = 0;
    request.timer = request.invocationId = request.delivery = undefined;
    delivery?.forget?.();
    delivery?.questions?.abort(new CancelledError('The call has ended.'));
  }

  #close(request: AppRequest): void {
    this.#open.delete(request);
    this.#recall(request);
  }

  #fail(request: AppRequest, error: TesseronError): void {
    this.#close(request);
    request.reject(error);
  }
}
