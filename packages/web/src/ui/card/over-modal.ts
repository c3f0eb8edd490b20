import { closestAround, createOuterHost, findTopModal, isVisible } from '../beside-dialogs.js';
import { h } from '../dom.js';

/** No event tells of every `showModal()`, such as one in a shadow root. */
const LOOK_EVERY_MS = 200;

/**
 * `showModal()` makes everything outside its dialog inert. So while calls run, this moves their
 * list into that dialog, where it floats on top and Stop can be reached.
 */
export class OverModal {
  readonly #control: Element;
  readonly #list: HTMLElement;
  /** Keeps the list's place in the card. */
  readonly #placeholder = new Comment();
  #host: HTMLElement | undefined;
  #timer: ReturnType<typeof setInterval> | undefined;

  constructor(control: Element, list: HTMLElement) {
    this.#control = control;
    this.#list = list;
  }

  follow(hasRunningCalls: boolean): void {
    if (hasRunningCalls && 'popover' in this.#list) {
      this.#timer ??= setInterval(() => this.#place(), LOOK_EVERY_MS);
      return;
    }
    clearInterval(this.#timer);
    this.#timer = undefined;
    this.#moveBack();
  }

  #place(): void {
    const modal = findTopModal();
    if (modal && modal === this.#host?.parentNode) return;
    this.#moveBack();
    // A question of the control's own has Cancel, and a hidden control shows no calls.
    if (!modal || modal.matches('[data-tesseron]') || !isVisible(this.#control)) return;
    if (closestAround(this.#control, 'dialog:modal') === modal) return;

    this.#list.replaceWith(this.#placeholder);
    const card = h('div', { class: 'card over-modal', popover: 'manual' }, this.#list);
    this.#host = modal.appendChild(createOuterHost(this.#control, card));
    card.showPopover();
  }

  #moveBack(): void {
    const host = this.#host;
    if (!host) return;
    if (host.matches(':focus-within')) host.parentElement?.focus({ preventScroll: true });
    this.#placeholder.replaceWith(this.#list);
    host.remove();
    this.#host = undefined;
  }
}
