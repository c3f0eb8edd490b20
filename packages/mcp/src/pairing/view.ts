import { isRecord, type View } from '@tesseron/core/internal';
import { optionalText } from '../protocol/manifest.js';
import type { Pairing } from './pairing.js';

/** A frozen tab must not hold up a list. */
const VIEW_WAIT_MS = 500;

/** Where the person is in the app now, if the app can say. */
export async function viewOf({ connection, silent }: Pairing): Promise<View> {
  if (silent || !connection?.extensions.includes('view')) return {};
  const view = await connection.peer
    .request('tesseron/view', {}, { timeoutMs: VIEW_WAIT_MS })
    .catch(() => {});
  if (!isRecord(view)) return {};
  return {
    route: optionalText(view.route, 500),
    title: optionalText(view.title, 200) || undefined,
  };
}
