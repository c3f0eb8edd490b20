import type { Invitation } from '@tesseron/core';
import { CopyButton } from '../card/copy-button.js';
import { h, show } from '../dom.js';
import type { LabelName, Say } from '../labels.js';

/** An instruction, and below it the text to copy. */
class Step {
  readonly element: HTMLElement;
  readonly #instruction = h('p');
  readonly #value: HTMLElement;
  readonly #copy: CopyButton;

  constructor(say: Say, style: string, hint: LabelName) {
    this.#value = h('code', { class: `literal ${style}`, translate: 'no' });
    this.#copy = new CopyButton(say, { hint, shownIn: this.#value });
    const row = h('div', { class: 'row' }, this.#value, this.#copy.button);
    this.element = h(
      'li',
      {},
      this.#instruction,
      row,
      this.#copy.fallback,
      this.#copy.announcement,
    );
  }

  render(instruction: string | undefined, value: string | undefined): void {
    show(this.#instruction, instruction);
    show(this.#value, value);
    this.#copy.render(value);
  }
}

/** What the person does to connect an agent. */
export class InvitationSteps {
  readonly element: HTMLElement;
  readonly #url: Step;
  readonly #code: Step;

  constructor(private readonly say: Say) {
    this.#url = new Step(say, 'url', 'copyUrl');
    this.#code = new Step(say, 'code', 'copyCode');
    this.element = h('ol', { class: 'steps' }, this.#url.element, this.#code.element);
  }

  render(invitation: Invitation | undefined): void {
    const { say } = this;
    const code = invitation?.code;
    this.element.hidden = !invitation;
    this.#url.render(invitation && say('addUrl'), invitation?.connectorUrl);
    this.#code.render(invitation && say(code ? 'enterCode' : 'signInThere'), code);
  }
}
