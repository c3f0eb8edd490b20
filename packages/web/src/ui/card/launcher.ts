import { button, icon } from '../dom.js';
import type { Say } from '../labels.js';
import type { Phase } from './phase.js';

/** The small button that shows and hides the card, on a control with the `launcher` attribute. */
export class Launcher {
  readonly button = button('launcher', () => this.#toggle());
  readonly #control: Element;
  readonly #say: Say;
  readonly #onToggle: () => void;
  #isOpen = false;
  #phase: Phase = 'idle';

  constructor(control: Element, say: Say, onToggle: () => void) {
    this.#control = control;
    this.#say = say;
    this.#onToggle = onToggle;
    this.button.setAttribute('part', 'launcher');
    this.button.append(icon('spark'), icon('close'));
  }

  /** Returns whether the card is to be shown. A new pairing and running calls are never hidden. */
  render(phase: Phase, hasRunningCalls: boolean, agents: string): boolean {
    if (phase === 'paired' && !['paired', 'reconnecting'].includes(this.#phase))
      this.#isOpen = true;
    this.#phase = phase;
    const isWanted = this.#control.hasAttribute('launcher');
    const showsCard = !isWanted || this.#isOpen || hasRunningCalls;
    const { button } = this;
    button.hidden = !isWanted;
    button.title = agents ? `${this.#say('paired')} ${agents}` : this.#say('title');
    button.setAttribute('aria-label', this.#say('title'));
    button.setAttribute('aria-expanded', `${showsCard}`);
    button.dataset.phase = phase;
    this.#control.toggleAttribute('data-folded', !showsCard);
    return showsCard;
  }

  #toggle(): void {
    this.#isOpen = this.#control.hasAttribute('data-folded');
    this.#onToggle();
  }
}
