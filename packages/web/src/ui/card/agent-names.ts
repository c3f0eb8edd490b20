import type { AgentIdentity, ConnectionState } from '@tesseron/core';
import type { Say } from '../labels.js';

/** One entry for each window. */
export const connectedAgents = ({ agents, agent }: ConnectionState): readonly AgentIdentity[] =>
  agents ?? (agent ? [agent] : []);

/** Each name once, with the number of its windows if there are several. */
export function namesOf(agents: readonly AgentIdentity[], say: Say): string {
  const counts = new Map<string, number>();
  for (const { name } of agents) counts.set(name, (counts.get(name) ?? 0) + 1);
  return [...counts]
    .map(([agent, count]) => (count > 1 ? say('windows', { agent, count }) : agent))
    .join(', ');
}

export const distinctNames = (agents: readonly AgentIdentity[]): string =>
  [...new Set(agents.map(({ name }) => name))].join(', ');
