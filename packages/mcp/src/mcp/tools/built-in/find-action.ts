import type { ActionEntry } from '@tesseron/core/internal';
import type { Pairing } from '../../../pairing/pairing.js';
import type { NameTable } from '../../name-table.js';

/** By its own name or by its tool's, which is all that a tool list shows. */
export function findAction(
  pairing: Pairing,
  name: string,
  toolNames: NameTable,
): ActionEntry | undefined {
  const route = toolNames.route(name);
  return (
    pairing.manifest.get('actions', name) ??
    (route?.pairing === pairing ? pairing.manifest.get('actions', route.name) : undefined)
  );
}
