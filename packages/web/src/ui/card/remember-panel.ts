import { type ConnectionState, type TesseronClient, TesseronErrorCode } from '@tesseron/core';
import { messageOf, REGISTRY } from '@tesseron/core/internal';
import { button, h, show } from '../dom.js';
import type { Say } from '../labels.js';
import { connectedAgents } from './agent-names.js';
import { CopyButton } from './copy-button.js';

/** Offers to remember an agent. Once one is remembered, it offers to add another, or to forget. */
export class RememberPanel {
  readonly element: HTMLElement;
  readonly #client: TesseronClient;
  readonly #say: Say;
  readonly #refresh: () => void;
  readonly #copy: CopyButton;

  readonly #aboutStay = h('p', { class: 'muted' });
  readonly #stay = button('', () => this.#remember());
  readonly #offer = h('div', { class: 'row' }, this.#aboutStay, this.#stay);
  readonly #failure = h('p', { class: 'failure', role: 'alert' });
  readonly #another = button('quiet', () => this.#toggleCode());
  // It appears where "Stay connected" was, so the second half of a double click may land on it.
  readonly #forget = button('quiet', ({ detail }) => detail < 2 && this.#client.disconnect());
  readonly #choices = h('div', { class: 'row choices' }, this.#another, this.#forget);
  readonly #aboutCode = h('p', { class: 'muted' });
  readonly #code = h('strong', { translate: 'no' });
  readonly #spare: HTMLElement;

  #agentIds: string[] = [];
  #showsCode = false;
  #isAsking = false;
  /** The gateway had nothing to remember, as under `--auto-claim`. */
  #isAutomatic = false;
  #error: unknown;

  constructor(client: TesseronClient, say: Say, refresh: () => void) {
    this.#client = client;
    this.#say = say;
    this.#refresh = refresh;
    this.#copy = new CopyButton(say);
    const { button: copy, fallback, announcement } = this.#copy;
    const words = h('div', { 'aria-live': 'polite' }, this.#aboutCode, this.#code);
    const row = h('div', { class: 'row' }, words, copy);
    this.#spare = h('div', { class: 'spare' }, row, fallback, announcement);
    const parts = [this.#offer, this.#failure, this.#choices, this.#spare];
    this.element = h('div', { class: 'remember' }, ...parts);
  }

  render(state: ConnectionState): void {
    const say = this.#say;
    const { remembered = [], spareCode } = state;
    const { app, lastPlan } = this.#client[REGISTRY];
    const agentIds = connectedAgents(state).map(({ id }) => id);
    const isNew = agentIds.some((id) => !this.#agentIds.includes(id));
    if (isNew || !remembered.length) this.#showsCode = false;
    this.#agentIds = agentIds;

    const needsCode = agentIds.some((id) => !remembered.some((agent) => agent.id === id));
    const offers = needsCode && !!lastPlan?.remember && !lastPlan.remembers;
    if (!offers) {
      this.#error = undefined;
      this.#isAutomatic = false;
    }
    this.element.hidden = !offers && !remembered.length;
    this.#offer.hidden = !offers;
    show(this.#aboutStay, offers && say(this.#isAutomatic ? 'automatic' : 'aboutStay'));
    show(this.#stay, offers && !this.#isAutomatic && say('stay'));
    show(this.#failure, !!this.#error && this.#describe(this.#error));

    this.#choices.hidden = !remembered.length;
    show(this.#another, !!remembered.length && say('another'));
    this.#another.setAttribute('aria-expanded', `${this.#showsCode}`);
    show(this.#forget, !!remembered.length && say('forget'));

    const code = this.#showsCode ? spareCode : undefined;
    this.#spare.hidden = !this.#showsCode;
    show(this.#aboutCode, this.#showsCode && say(code ? 'spareCode' : 'noSpareCode'));
    show(this.#code, code);
    this.#copy.render(code && say('sentence', { app: app?.name ?? '', code }));
  }

  #toggleCode(): void {
    this.#showsCode = !this.#showsCode;
    if (this.#showsCode) this.#client.reconnectNow();
    this.#refresh();
  }

  async #remember(): Promise<void> {
    if (this.#isAsking) return;
    this.#isAsking = true;
    this.#error = undefined;
    this.#refresh();
    try {
      await this.#client[REGISTRY].lastPlan?.remember?.();
      this.#isAutomatic = true;
    } catch (error) {
      this.#error = error;
    }
    this.#isAsking = false;
    this.#refresh();
  }

  #describe(error: unknown): string {
    const isOlder = (error as { code?: unknown }).code === TesseronErrorCode.MethodNotFound;
    const cause = isOlder ? this.#say('causeCannotRemember') : messageOf(error);
    return this.#say('notRemembered', { cause });
  }
}
