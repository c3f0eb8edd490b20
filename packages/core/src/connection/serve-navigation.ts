import { host } from '../helpers/host.js';
import { CancelledError } from '../protocol/errors.js';
import type { ActionCancelParams, NavigationStage } from '../protocol/wire.js';
import type { Navigation } from '../registry/action-context.js';
import type { Registry } from '../registry/registry.js';
import type { JsonRpcDispatcher } from '../rpc/dispatcher.js';
import { type Departure, watchDeparture } from './departure.js';

/** It outlives a session: Firefox closes the socket as a load begins, and the old page dials again. */
const departures = new WeakMap<Registry, Departure>();

/**
 * Runs a navigation when the gateway has the call's result, and tells it how far that has come.
 * Returns where the navigations wait for that, by invocation id.
 */
export function serveNavigation(
  peer: JsonRpcDispatcher,
  registry: Registry,
): Map<string, Navigation> {
  const waiting = new Map<string, Navigation>();
  const end = (): void => departures.get(registry)?.stop();

  peer.on('navigation/start', ({ invocationId }: ActionCancelParams) => {
    const navigation = waiting.get(invocationId);
    if (!navigation) throw new CancelledError('Another navigation left the page first.');
    waiting.delete(invocationId);
    end();
    const departure = watchDeparture(invocationId, navigation, registry);
    departures.set(registry, departure);
    peer.notify('navigation/started', { invocationId });
    return departure.run();
  });

  peer.on('navigation/stage', ({ invocationId }: ActionCancelParams): NavigationStage => {
    const departure = departures.get(registry);
    const stage = departure?.invocationId === invocationId && departure.stage();
    return stage || (host.document?.readyState === 'complete' ? 'changed' : 'loading');
  });

  peer.onNotification('navigation/end', end);
  return waiting;
}
