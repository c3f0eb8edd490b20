import { keyOf, type Watch } from '../../pairing/subscriptions.js';
import type { Settings } from '../../settings/table.js';
import type { Audience } from '../notifications/subscribers.js';
import { Throttle } from '../notifications/throttle.js';
import type { Located, UriTable } from './uri-table.js';

interface Watched {
  /** How many times each audience has asked. It still hears of a change once. */
  readonly audiences: Map<Audience, number>;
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

  add(uri: string, audience: Audience): Watch {
    const watched: Watched = this.#watched.get(uri) ?? {
      audiences: new Map(),
      throttle: new Throttle(this.#settings),
    };
    const { audiences } = watched;
    this.#watched.set(uri, watched);
    audiences.set(audience, (audiences.get(audience) ?? 0) + 1);
    this.#bind(uri, watched);
    let stopped = false;
    return {
      ready: watched.source?.watch.ready ?? Promise.resolve(),
      stop: () => {
        if (stopped) return;
        stopped = true;
        const count = (audiences.get(audience) ?? 1) - 1;
        if (count) audiences.set(audience, count);
        else audiences.delete(audience);
        if (audiences.size) return;
        this.#watched.delete(uri);
        watched.throttle.discard();
        watched.source?.watch.stop();
      },
    };
  }

  /** For a 2026-07-28 `subscriptions/listen` request. A URI that nobody offers yet is no error. */
  listen(params: unknown, audience: Audience): Watch {
    type ListenParams = { notifications?: { resourceSubscriptions?: unknown } } | undefined;
    const asked = (params as ListenParams)?.notifications?.resourceSubscriptions;
    // The SDK has not checked the request yet.
    const uris = Array.isArray(asked) ? asked.filter((uri) => typeof uri === 'string') : [];
    const watches = uris.map((uri) => this.add(uri, audience));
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

  #notify(uri: string, { audiences, throttle }: Watched): void {
    throttle.offer(() => {
      for (const audience of audiences.keys()) audience.resourceUpdated(uri);
    });
  }
}
