import type { ConnectionState, TesseronClient } from '@tesseron/core';
import { messageOf } from '@tesseron/core/internal';
import { button, h, show } from '../dom.js';
import type { Say } from '../labels.js';
import type { Place } from '../questions/modal.js';
import { Admission } from './admission.js';
import { AgentList } from './agent-list.js';
import { InvitationSteps } from './invitation-steps.js';
import { timeOfDay } from './times.js';

/** The card's part for a hosted gateway: the approved agents, and the way to add one. */
export class HostedPanel {
  readonly element: HTMLElement;
  readonly admission: Admission;
  readonly #client: TesseronClient;
  readonly #say: Say;
  readonly #changed: () => void;
  readonly #agents: AgentList;
  readonly #steps: InvitationSteps;

  readonly #outcome = h('p');
  readonly #expiry = h('p', { class: 'muted' });
  readonly #cancel = button('quiet', ({ detail }) => detail < 2 && this.admission.cancel());
  readonly #footer = h('div', { class: 'row' }, this.#expiry, this.#cancel);
  readonly #another = button('quiet accent', () => this.admission.invite('another'));
  readonly #leave = button(
    'quiet',
    ({ detail }) => detail < 2 && this.#client.disconnect({ keep: true }),
  );
  readonly #choices = h('div', { class: 'row choices' }, this.#another, this.#leave);

  constructor(client: TesseronClient, place: Place, changed: () => void) {
    this.#client = client;
    this.#say = place.say;
    this.#changed = changed;
    this.admission = new Admission(client, place, changed);
    this.#agents = new AgentList(place.say, (id) => void this.#revoke(id));
    this.#steps = new InvitationSteps(place.say);
    const news = h('div', { 'aria-live': 'polite' }, this.#steps.element, this.#outcome);
    const parts = [this.#agents.element, news, this.#footer, this.#choices];
    this.element = h('div', { class: 'hosted' }, ...parts);

    const unsubscribe = client.subscribe(() => this.admission.follow());
    place.removed.addEventListener('abort', () => {
      unsubscribe();
      this.admission.cancel();
    });
  }

  render({ hosted }: ConnectionState): void {
    const say = this.#say;
    const { agents = [], invitation } = hosted ?? {};
    const { outcome, isInviting } = this.admission;
    const hasChoices = agents.length > 0 && !isInviting && !invitation;

    this.element.hidden = !agents.length && !invitation && !outcome;
    this.#agents.render(agents);
    this.#steps.render(invitation);
    show(this.#outcome, outcome && say(outcome.label, outcome.values));
    this.#outcome.className = outcome?.isFailure ? 'outcome failure' : 'outcome muted';
    this.#footer.hidden = !invitation && !isInviting;
    show(
      this.#expiry,
      invitation?.code && say('expires', { time: timeOfDay(invitation.expiresAt) }),
    );
    show(this.#cancel, isInviting && say('cancel'));
    this.#choices.hidden = !hasChoices;
    show(this.#another, hasChoices && say('another'));
    show(this.#leave, hasChoices && say('leave'));
  }

  async #revoke(id: string): Promise<void> {
    this.admission.outcome = undefined;
    try {
      await this.#client.revokeAgent(id);
    } catch (error) {
      const isAway = this.#client.getState().status !== 'open';
      const cause = isAway ? this.#say('causeAway') : messageOf(error);
      this.admission.outcome = { label: 'notRevoked', values: { cause }, isFailure: true };
    }
    this.#changed();
  }
}
