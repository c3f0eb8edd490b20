import type { Pairing } from '../pairing/pairing.js';
import type { Settings } from '../settings/table.js';
import type { Era } from './request.js';

/** On 2026-07-28 a list must not change because of a request, and a claim is a request. */
export function listsClaimedApps(era: Era, { toolSurface }: Settings): boolean {
  return era === 'legacy' || toolSurface === 'both' || toolSurface === 'dynamic';
}

/** The apps whose tools, resources and prompts appear in this client's lists. */
export function listedApps(pairings: Pairing[], era: Era, settings: Settings): Pairing[] {
  const all = listsClaimedApps(era, settings);
  return pairings.filter((pairing) => pairing.isListed && (all || pairing.automatic));
}
