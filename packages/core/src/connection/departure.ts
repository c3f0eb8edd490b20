import { host } from '../helpers/host.js';
import type { NavigationStage } from '../protocol/wire.js';
import type { Navigation } from '../registry/action-context.js';
import type { Registry } from '../registry/registry.js';

/** A navigation, as seen from the page on which it began. */
export interface Departure {
  readonly invocationId: string;
  run(): Promise<void>;
  /** Nothing once the page has been left: if it comes back from the cache, it is the new page. */
  stage(): NavigationStage | undefined;
  stop(): void;
}

/** One of these changes with every entry that a router pushes or replaces, even for the same URL. */
const place = (): unknown[] => [
  host.location?.href,
  host.history?.length,
  host.history?.state,
  host.navigation?.currentEntry,
];

export function watchDeparture(
  invocationId: string,
  { go, until, calledAt }: Navigation,
  { actions }: Registry,
): Departure {
  const from = place();
  let hasGone = false;
  let hasOtherActions = false;
  let isLeaving = false;
  let isStopped = false;

  const leaving = (): void => {
    isLeaving = true;
  };
  const unwatch = actions.changed.add(() => {
    hasOtherActions = true;
  });
  const stop = (): void => {
    isStopped = true;
    unwatch();
    host.removeEventListener?.('beforeunload', leaving);
    host.removeEventListener?.('pagehide', stop);
  };
  host.addEventListener?.('beforeunload', leaving);
  host.addEventListener?.('pagehide', stop);

  return {
    invocationId,
    stop,
    async run() {
      await go();
      hasGone = true;
    },
    stage() {
      if (isStopped) return undefined;
      if (isLeaving) return 'leaving';
      if (!hasGone) return 'unchanged';
      if (typeof until === 'function') return until() ? 'arrived' : 'unchanged';
      // The handler's own work may have redirected. Only `until` shows that this is the right view.
      if (until && host.location?.pathname !== calledAt) return 'changed';
      const hasMoved = place().some((part, at) => part !== from[at]);
      return hasMoved || hasOtherActions ? 'changed' : 'unchanged';
    },
  };
}
