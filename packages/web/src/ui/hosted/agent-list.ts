import type { ApprovedAgent } from '@tesseron/core';
import { button, h, show } from '../dom.js';
import type { Say } from '../labels.js';
import { shortTime } from './times.js';

class AgentRow {
  readonly element: HTMLElement;
  readonly #name = h('bdi');
  readonly #host = h('p', { class: 'muted', translate: 'no' });
  readonly #use = h('p', { class: 'muted' });
  readonly #revoke: HTMLElement;

  constructor(revoke: () => void) {
    // The next row moves up, so the second half of a double click may land on its button.
    this.#revoke = button('', ({ detail }) => detail < 2 && revoke());
    const name = h('p', { class: 'agent-name', translate: 'no' }, this.#name);
    const words = h('div', {}, name, this.#host, this.#use);
    this.element = h('li', { class: 'row' }, words, this.#revoke);
  }

  render({ name, redirectHost, usedAt }: ApprovedAgent, say: Say): void {
    show(this.#name, name);
    show(this.#host, redirectHost);
    show(this.#use, say('lastUsed', { time: shortTime(usedAt) }));
    show(this.#revoke, say('revoke'));
    this.#revoke.setAttribute('aria-label', say('revokeHint', { agent: name }));
  }
}

/** The approved agents. Rows are kept, so that focus stays put. */
export class AgentList {
  readonly element = h('ul', { class: 'agents', part: 'agents' });
  readonly #rows = new Map<string, AgentRow>();

  constructor(
    private readonly say: Say,
    private readonly revoke: (id: string) => void,
  ) {}

  render(agents: readonly ApprovedAgent[]): void {
    for (const [id, { element }] of this.#rows) {
      if (agents.some((agent) => agent.id === id)) continue;
      element.remove();
      this.#rows.delete(id);
    }
    for (const agent of agents)
      (this.#rows.get(agent.id) ?? this.#add(agent.id)).render(agent, this.say);
    this.element.hidden = !agents.length;
    this.element.setAttribute('aria-label', this.say('approvedAgents'));
  }

  #add(id: string): AgentRow {
    const row = new AgentRow(() => this.revoke(id));
    this.#rows.set(id, row);
    this.element.append(row.element);
    return row;
  }
}
