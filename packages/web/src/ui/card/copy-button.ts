import { button, h, show } from '../dom.js';
import type { LabelName, Say } from '../labels.js';

const COPIED_FOR_MS = 2000;

/** A text that is on the page already, in place of the sentence. */
interface ShownText {
  /** Names the button. */
  hint: LabelName;
  shownIn: HTMLElement;
}

/** Copies the sentence for the agent. Where the clipboard is out of reach, it shows the sentence. */
export class CopyButton {
  readonly button = button('primary', () => this.#copy());
  readonly announcement = h('span', { class: 'unseen', 'aria-live': 'polite' });
  readonly #hint = h('p', { class: 'muted' });
  readonly #text = h('code', { class: 'literal' });
  readonly fallback = h('div', { class: 'by-hand' }, this.#hint, this.#text);
  readonly #say: Say;
  readonly #shown: ShownText | undefined;
  #sentence: string | undefined;
  #outcome: 'copied' | 'blocked' | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(say: Say, shown?: ShownText) {
    this.#say = say;
    this.#shown = shown;
  }

  /** With no sentence, everything is hidden. */
  render(sentence: string | undefined): void {
    if (sentence !== this.#sentence) this.#outcome = undefined;
    this.#sentence = sentence;
    const say = this.#say;
    const isCopied = this.#outcome === 'copied';
    const isBlocked = this.#outcome === 'blocked';
    show(this.button, sentence && say(isCopied ? 'copied' : 'copy'));
    const shown = this.#shown;
    this.button.title = say(shown?.hint ?? 'copyHint');
    this.button.ariaLabel = shown && !isCopied ? this.button.title : null;
    const byHand = say(shown ? 'copySelected' : 'copyByHand');
    this.fallback.hidden = !isBlocked;
    show(this.#hint, isBlocked && byHand);
    show(this.#text, isBlocked && !shown && sentence);
    const news = isCopied ? say(shown ? 'copied' : 'copiedNews') : isBlocked ? byHand : '';
    if (this.announcement.textContent !== news) this.announcement.textContent = news;
  }

  async #copy(): Promise<void> {
    clearTimeout(this.#timer);
    try {
      await navigator.clipboard.writeText(this.#sentence ?? '');
      this.#report('copied');
      this.#timer = setTimeout(() => this.#report(undefined), COPIED_FOR_MS);
    } catch {
      this.#report('blocked');
      getSelection()?.selectAllChildren(this.#shown?.shownIn ?? this.#text);
    }
  }

  #report(outcome: 'copied' | 'blocked' | undefined): void {
    this.#outcome = outcome;
    this.render(this.#sentence);
  }
}
