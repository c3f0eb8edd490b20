import type { PageSize } from '../../results/pages.js';
import type { Settings } from '../../settings/table.js';
import type { ClientProfile } from './profiles.js';

const PAGE_CHARACTERS = 80_000;
/** Some model APIs take 128 tools, and an agent has tools of its own. */
const KNOWN_AGENT_TOOLS = 100;

export interface ClientLimits {
  readonly pageSize: PageSize;
  readonly maxWaitMs: number | undefined;
  readonly maxTools: number;
}

/** A flag wins over the client's profile. */
export function limitsFor(profile: ClientProfile | undefined, settings: Settings): ClientLimits {
  const { maxResultCharacters: characters, maxWaitMs, maxTools } = settings;
  return {
    pageSize: characters
      ? { characters }
      : { characters: PAGE_CHARACTERS, bytes: profile?.pageBytes, lines: profile?.pageLines },
    maxWaitMs: maxWaitMs ?? profile?.maxWaitMs,
    maxTools: maxTools ?? (profile ? KNOWN_AGENT_TOOLS : Infinity),
  };
}
