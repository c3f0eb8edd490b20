import type { LoggingMessageNotification, Server } from '@modelcontextprotocol/server';
import type { Pairing } from '../../pairing/pairing.js';
import type { ListName } from '../../protocol/manifest.js';
import type { Settings } from '../../settings/table.js';
import { listsClaimedApps } from '../listed-apps.js';
import { type Era, fireAndForget } from '../request.js';
import { Throttle } from './throttle.js';

type LogParams = LoggingMessageNotification['params'];

/** A way to tell a client something outside any request. */
export interface Subscriber {
  era: Era;
  listChanged(list: ListName): void;
  resourceUpdated(uri: string): void;
  log?(params: LogParams): void;
}

export function subscriberOf(server: Server, era: Era): Subscriber {
  const methods = {
    actions: 'notifications/tools/list_changed',
    resources: 'notifications/resources/list_changed',
    prompts: 'notifications/prompts/list_changed',
  };
  // An older client must hear nothing before it has initialized.
  const isReady = (): boolean => era === 'modern' || server.getClientVersion() !== undefined;
  return {
    era,
    listChanged(list) {
      if (isReady()) fireAndForget(server.notification({ method: methods[list] }));
    },
    resourceUpdated: (uri) => fireAndForget(server.sendResourceUpdated({ uri })),
    log(params) {
      if (era === 'modern' || !isReady()) return;
      fireAndForget(server.sendLoggingMessage(params, server.transport?.sessionId));
    },
  };
}

/** Everyone who listens for this agent, and the announcements of list changes to them. */
export class Subscribers {
  readonly #throttles = new Map<Subscriber, Record<ListName, Throttle>>();
  readonly #wasShown = new WeakMap<Pairing, Set<ListName>>();
  readonly #settings: Settings;

  constructor(settings: Settings) {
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
    if (list === 'actions' && this.#settings.toolSurface === 'meta') return;
    this.announce(list, ({ era }) => pairing.automatic || listsClaimedApps(era, this.#settings));
  }

  announce(list: ListName, concerns: (subscriber: Subscriber) => boolean = () => true): void {
    for (const [subscriber, throttles] of this.#throttles) {
      if (concerns(subscriber)) throttles[list].send(() => subscriber.listChanged(list));
    }
  }

  log(params: LogParams): void {
    for (const subscriber of this.#throttles.keys()) subscriber.log?.(params);
  }
}
