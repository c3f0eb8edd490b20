import { messageOf } from '@tesseron/core/internal';
import { type Catalog, loadCatalog } from './catalog.js';
import type { Connection } from './connection.js';
import { oneAtATime } from './one-at-a-time.js';

const POLL_MS = 1500;

export interface CatalogListener {
  changed(catalog: Catalog): void;
  failed(reason: string): void;
}

/** Keeps the listener up to date. Returns a function that looks again now. */
export function followCatalog(
  connection: Connection,
  listener: CatalogListener,
): () => Promise<void> {
  let shown: string | undefined;
  let mustPoll = false;
  const isOpen = (): boolean => connection.state.status === 'open';

  const refresh = oneAtATime(async () => {
    if (!isOpen()) return;
    mustPoll = true;
    try {
      const catalog = await loadCatalog(connection);
      // A gateway that lists no action as a tool announces no change to one.
      mustPoll = !catalog.apps.some(({ entries }) => entries.some((entry) => 'tool' in entry));
      const text = JSON.stringify(catalog);
      if (text !== shown) listener.changed(catalog);
      shown = text;
    } catch (error) {
      shown = undefined;
      if (isOpen()) listener.failed(messageOf(error));
    }
  });

  connection.onState(refresh);
  connection.onNotification((method) => method.endsWith('/list_changed') && refresh());
  setInterval(() => mustPoll && !document.hidden && refresh(), POLL_MS);
  return refresh;
}
