import type { ConnectionState, TesseronClient } from '@tesseron/core';
import { loadOnDemand, messageOf } from '@tesseron/core/internal';
import { h, show } from '../dom.js';
import type { Place } from '../questions/modal.js';
import type { HostedPanel } from './panel.js';

/** Holds the hosted panel's place in the card, and loads it once a hosted gateway is dialled. */
export class HostedOnDemand {
  readonly #failure = h('p', { class: 'hosted failure', role: 'alert', hidden: true });
  readonly element = h('div', {}, this.#failure);
  #panel: HostedPanel | undefined;
  #loading: Promise<void> | undefined;
  /** "Connect" was pressed before the panel had loaded. */
  #isWanted = false;

  constructor(
    private readonly client: TesseronClient,
    private readonly place: Place,
    private readonly changed: () => void,
  ) {}

  get isInviting(): boolean {
    return this.#panel?.admission.isInviting ?? this.#isWanted;
  }

  invite(): void {
    if (this.#panel) {
      this.#panel.admission.invite('first');
      return;
    }
    this.#isWanted = true;
    if (!this.#loading || !this.#failure.hidden) this.#loading = this.#load();
    this.changed();
  }

  render(state: ConnectionState, isHosted: boolean): void {
    this.element.hidden = !isHosted;
    if (isHosted && state.status !== 'idle') this.#loading ??= this.#load();
    this.#panel?.render(state);
  }

  async #load(): Promise<void> {
    show(this.#failure, undefined);
    try {
      const { HostedPanel } = await loadOnDemand('hosting', () => import('./panel.js'));
      if (this.place.removed.aborted) return;
      this.#panel = new HostedPanel(this.client, this.place, this.changed);
      this.element.append(this.#panel.element);
      if (this.#isWanted) this.#panel.admission.invite('first');
      else this.#panel.admission.follow();
    } catch (error) {
      this.#isWanted = false;
      show(this.#failure, messageOf(error));
      this.changed();
    }
  }
}
