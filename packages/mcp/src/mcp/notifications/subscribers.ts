import type { Server } from '@modelcontextprotocol/server';
import { fireAndForget } from '../../helpers/fire-and-forget.js';
import type { Pairing } from '../../pairing/pairing.js';
import type { ListName } from '../../protocol/manifest.js';
import type { Settings } from '../../settings/table.js';
import type { Era, Session } from '../clients/client.js';
import type { ListedApps } from '../listed-apps.js';
import type { LogTarget } from './log-relay.js';
import { Throttle } from './throttle.js';

/** A way to tell a client something outside any request. */
export interface Subscriber {
  era: Era;
  listChanged(list: ListName): void;
  resourceUpdated(uri: string): void;
  /** Only a client with a session takes logs outside a request. */
  logTarget?(): LogTarget | undefined;
}

const LIST_CHANGED = {
  actions: 'notifications/tools/list_changed',
  resources: 'notifications/resources/list_changed',
  prompts: 'notifications/prompts/list_changed',
};

export function subscriberOf(server: Server, session?: Session): Subscriber {
  const notify: LogTarget['notify'] = (notification) => {
    // A client with a session must hear nothing before it has initialized.
    if (!session || server.getClientVersion()) fireAndForget(server.notification(notification));
  };
  return {
    era: session ? 'legacy' : 'modern',
    listChanged: (list) => notify({ method: LIST_CHANGED[list] }),
    resourceUpdated: (uri) => fireAndForget(server.sendResourceUpdated({ uri })),
    logTarget: () => session && { client: session, notify },
  };
}

/** Everyone who listens for this agent, and the announcements of list changes to them. */
export class Subscribers {
  readonly #throttles = new Map<Subscriber, Record<ListName, Throttle>>();
  readonly #wasShown = new WeakMap<Pairing, Set<ListName>>();
  readonly #apps: ListedApps;
  readonly #settings: Settings;

  constructor(apps: ListedApps, settings: Settings) {
    this.#apps = apps;
    this.#settings = settings;
  }

  add(subscriber: Subscriber): () => void {
    const throttle = (): Throttle => new Throttle(this.#settings);
    const throttles = { actions: throttle(), resources: throttle(), prompts: throttle() };
    this.#throttles.set(subscriber, throttles);
    return () => {
      this.#throttles.delete(subscriber);
      for (const each of Object.values(throttles)) each.discard();
    };
  }

  /** Tells those whose list this app's change can alter. */
  appChanged(pairing: Pairing, list: ListName): void {
    const shown = this.#wasShown.get(pairing) ?? new Set();
    this.#wasShown.set(pairing, shown);
    const wasShown = shown.delete(list);
    if (pairing.isListed && pairing.manifest.all(list).length) shown.add(list);
    else if (!wasShown) return;
    if (list === 'actions' && !this.#apps.showsActions) return;
    this.announce(list, (subscriber) => this.#apps.mayShow(pairing, subscriber));
  }

  announce(list: ListName, concerns: (subscriber: Subscriber) => boolean = () => true): void {
    for (const [subscriber, throttles] of this.#throttles) {
      if (concerns(subscriber)) throttles[list].send(() => subscriber.listChanged(list));
    }
  }

  logTargets(): LogTarget[] {
    return [...this.#throttles.keys()].flatMap((subscriber) => subscriber.logTarget?.() ?? []);
  }
}
