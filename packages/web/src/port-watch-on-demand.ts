import { messageOf } from '@tesseron/core/internal';
import { isLocalOrigin } from './diagnosis.js';
import type { watchPort } from './port-watch.js';

let hasWarned = false;

/** Loads the watch after a failed dial. Without it, the back-off still finds the gateway. */
export const watchPortOnDemand: typeof watchPort = (gateway, report, expectsAgent) => {
  // A shared worker can keep a page out of the back/forward cache, so visitors get none.
  if (!globalThis.location || !(expectsAgent || isLocalOrigin(location.origin))) return undefined;
  let stop: (() => void) | undefined;
  let isStopped = false;
  import('./port-watch.js').then(
    (loaded) => {
      if (!isStopped) stop = loaded.watchPort(gateway, report, expectsAgent);
    },
    (error) => {
      const text = `The code for watching the port did not load, so a gateway is noticed later: ${messageOf(error)}`;
      if (!hasWarned) console.warn(`[tesseron] ${text}`);
      hasWarned = true;
    },
  );
  return () => {
    isStopped = true;
    stop?.();
  };
};
