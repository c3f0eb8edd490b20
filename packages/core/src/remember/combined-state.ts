import type { ConnectionState } from '../connection/state.js';
import type { Trust } from '../connection/trust-list.js';
import type { AgentIdentity } from '../protocol/wire.js';
import type { Link } from './link.js';

const distinct = (agents: AgentIdentity[]): AgentIdentity[] => [
  ...new Map(agents.map((agent) => [agent.id, agent])).values(),
];

/** One state for all of a remembered app's sockets. It is paired whenever any of them is. */
export function combinedState(
  links: Link[],
  watch: Link | undefined,
  trusts: Trust[],
): ConnectionState {
  const paired = links.map(({ state }) => state).filter(({ agent }) => agent);
  // A code must not be shown while the agent is on its way.
  const isJoining = links.some(({ state }) => state.status === 'connecting');
  return {
    ...(paired[0] ?? ((!isJoining && watch?.state) || { status: 'connecting' })),
    agents: paired.flatMap(({ agent }) => agent ?? []),
    remembered: distinct(trusts.map(({ agent }) => agent)),
    spareCode: watch?.state.claimCode,
  };
}
