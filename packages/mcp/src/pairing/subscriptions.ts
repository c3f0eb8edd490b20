import { TimeoutError, TransportClosedError } from '@tesseron/core';
import { Emitter, type TemplateVariables } from '@tesseron/core/internal';
import { PROBE_MS } from '../protocol/app-sockets.js';
import type { AppConnection } from './app-connection.js';
import type { Destination } from './app-requests.js';

/** A resource, or one instance of a template. */
export interface ResourceRef {
  name: string;
  variables?: TemplateVariables | undefined;
}

export interface Watch {
  /** Rejects if the app refuses. It does not wait for an app that is away or slow. */
  ready: Promise<void>;
  stop(): void;
}

interface Subscription {
  readonly id: string;
  readonly ref: ResourceRef;
  readonly changed: Emitter;
  /** The connection on which the app has been asked for it. */
  connection?: AppConnection | undefined;
  ready: Promise<void>;
  latest?: { value: unknown };
}

export const keyOf = ({ name, variables }: ResourceRef): string =>
  JSON.stringify([name, variables ?? {}]);

let lastId = 0;

/** Keeps one subscription in the app for each watched resource, across its reloads. */
export class Subscriptions {
  readonly #byKey = new Map<string, Subscription>();
  readonly #byId = new Map<unknown, Subscription>();
  readonly #app: Destination;

  constructor(app: Destination) {
    this.#app = app;
  }

  watch(ref: ResourceRef, listener: () => void): Watch {
    const key = keyOf(ref);
    const subscription = this.#byKey.get(key) ?? {
      id: `sub_${++lastId}`,
      ref,
      changed: new Emitter(),
      ready: Promise.resolve(),
    };
    this.#byKey.set(key, subscription);
    this.#byId.set(subscription.id, subscription);
    const remove = subscription.changed.add(listener);
    this.#establish(subscription);
    return {
      ready: subscription.ready,
      stop: () => {
        remove();
        if (!subscription.changed.entries.length && this.#byId.delete(subscription.id)) {
          this.#byKey.delete(key);
          this.#withdraw(subscription);
        }
      },
    };
  }

  /** The last value that the app pushed, which is all there is of a resource with no reader. */
  latest(ref: ResourceRef): { value?: unknown } | undefined {
    const subscription = this.#byKey.get(keyOf(ref));
    return subscription && (subscription.latest ?? {});
  }

  updated(subscriptionId: unknown, value: unknown): void {
    const subscription = this.#byId.get(subscriptionId);
    if (!subscription) return;
    subscription.latest = { value };
    subscription.changed.emit();
  }

  /** After a resume or a new list: subscribes to what is back, and lets go of what is gone. */
  sync(): void {
    for (const subscription of this.#byId.values()) {
      if (!this.#isOffered(subscription)) this.#withdraw(subscription);
      // It may have changed while nobody was watching.
      else if (this.#establish(subscription)) subscription.changed.emit();
    }
  }

  /** Wakes every listener, so that none waits on an app that has gone. */
  wakeAll(): void {
    for (const { changed } of this.#byId.values()) changed.emit();
  }

  #isOffered({ ref: { name } }: Subscription): boolean {
    const { manifest } = this.#app;
    return (
      manifest.isRegistered('resources', name) && !!manifest.get('resources', name)?.subscribable
    );
  }

  #establish(subscription: Subscription): boolean {
    const { connection } = this.#app;
    if (!connection || subscription.connection === connection || !this.#isOffered(subscription))
      return false;
    subscription.connection = connection;
    const params = { ...subscription.ref, subscriptionId: subscription.id };
    subscription.ready = connection.peer
      .request('resources/subscribe', params, { timeoutMs: PROBE_MS })
      .then(
        () => {},
        (error) => {
          if (error instanceof TimeoutError || error instanceof TransportClosedError) return;
          if (subscription.connection === connection) subscription.connection = undefined;
          throw error;
        },
      );
    // After a resume, nobody is waiting to hear of a refusal.
    subscription.ready.catch(() => {});
    return true;
  }

  #withdraw(subscription: Subscription): void {
    const params = { subscriptionId: subscription.id };
    subscription.connection?.peer
      .request('resources/unsubscribe', params, { timeoutMs: PROBE_MS })
      .catch(() => {});
    subscription.connection = undefined;
  }
}
