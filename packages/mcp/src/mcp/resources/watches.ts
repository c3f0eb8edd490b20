import { keyOf, type Watch } from '../../pairing/subscriptions.js';
import type { Settings } from '../../settings/table.js';
import type { Subscriber } from '../notifications/subscribers.js';
import { Throttle } from '../notifications/throttle.js';
import type { Located, UriTable } from './uri-table.js';

type Watcher = Pick<Subscriber, 'resourceUpdated'>;

interface Watched {
  /** How many times each subscriber has asked. It still hears of a change once. */
  readonly subscribers: Map<Watcher, number>;
  readonly throttle: Throttle;
  source?: { located: Located; watch: Watch } | undefined;
}

/** The URIs that clients subscribe to. Each follows whichever app answers for it now. */
export class Watches {
  readonly #watched = new Map<string, Watched>();
  readonly #uris: UriTable;
  readonly #settings: Settings;

  constructor(uris: UriTable, settings: Settings) {
    this.#uris = uris;
    this.#settings = settings;
  }

  add(uri: string, subscriber: Watcher): Watch {
    const watched: Watched = this.#watched.get(uri) ?? {
      subscribers: new Map(),
      throttle: new Throttle(this.#settings),
    };
    const { subscribers } = watched;
    this.#watched.set(uri, watched);
    subscribers.set(subscriber, (subscribers.get(subscriber) ?? 0) + 1);
    this.#bind(uri, watched);
    let stopped = false;
    return {
      ready: watched.source?.watch.ready ?? Promise.resolve(),
      stop: () => {
        if (stopped) return;
        stopped = true;
        const count = (subscribers.get(subscriber) ?? 1) - 1;
        if (count) subscribers.set(subscriber, count);
        else subscribers.delete(subscriber);
        if (subscribers.size) return;
        this.#watched.delete(uri);
        watched.throttle.discard();
        watched.source?.watch.stop();
      },
    };
  }

  /** For a 2026-07-28 `subscriptions/listen` request. A URI that nobody offers yet is no error. */
  listen(params: unknown, subscriber: Watcher): Watch {
    type ListenParams = { notifications?: { resourceSubscriptions?: unknown } } | undefined;
    const asked = (params as ListenParams)?.notifications?.resourceSubscriptions;
    // The SDK has not checked the request yet.
    const uris = Array.isArray(asked) ? asked.filter((uri) => typeof uri === 'string') : [];
    const watches = uris.map((uri) => this.add(uri, subscriber));
    return {
      ready: Promise.allSettled(watches.map(({ ready }) => ready)).then(() => {}),
      stop() {
        for (const watch of watches) watch.stop();
      },
    };
  }

  rebind(): void {
    for (const [uri, watched] of this.#watched) {
      if (this.#bind(uri, watched) && watched.source) this.#notify(uri, watched);
    }
  }

  /** Returns whether the source changed. */
  #bind(uri: string, watched: Watched): boolean {
    const located = this.#uris.locate(uri);
    const bound = watched.source?.located;
    if (
      located?.pairing === bound?.pairing &&
      (located && keyOf(located)) === (bound && keyOf(bound))
    ) {
      return false;
    }
    watched.source?.watch.stop();
    watched.source = undefined;
    if (located) {
      const { pairing, ...ref } = located;
      const watch = pairing.subscriptions.watch(ref, () => {
        if (pairing.isListed) this.#notify(uri, watched);
      });
      watched.source = { located, watch };
    }
    return true;
  }

  #notify(uri: string, { subscribers, throttle }: Watched): void {
    throttle.send(() => {
      for (const subscriber of subscribers.keys()) subscriber.resourceUpdated(uri);
    });
  }
}
