import type { Connection } from './connection.js';

/**
 * A browser opens six connections to a host, and each tab's session holds one. So when a tab comes
 * forward, the hidden ones let go of theirs until they are shown again.
 */
export function shareWithOtherTabs(connection: Connection, isBusy: () => boolean): void {
  const tabs = new BroadcastChannel('tesseron-inspector');
  tabs.onmessage = () => {
    if (document.hidden && !isBusy()) connection.pause();
  };
  const comeForward = (): void => {
    if (document.hidden) return;
    tabs.postMessage('shown');
    if (connection.state.status === 'paused') void connection.connect();
  };
  document.addEventListener('visibilitychange', comeForward);
  addEventListener('pageshow', comeForward);
  addEventListener('pagehide', () => connection.pause());
}
