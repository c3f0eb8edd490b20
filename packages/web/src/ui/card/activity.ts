import type { Invocation } from '@tesseron/core/internal';
import { h } from '../dom.js';
import type { Say } from '../labels.js';
import { CallRow } from './call-row.js';

const MAX_FINISHED_CALLS = 50;

/** The calls that are running or have run, newest first. */
export class Activity {
  readonly #list = h('ul', { 'aria-live': 'polite' });
  // It scrolls, so a keyboard must be able to reach it.
  readonly element = h(
    'div',
    { class: 'activity', part: 'activity', role: 'group', tabindex: '0' },
    this.#list,
  );
  readonly #running = new Set<CallRow>();
  /** In the order in which they ended. */
  readonly #finished: CallRow[] = [];
  readonly #say: Say;
  readonly #apply: (change: () => void) => void;

  /** @param apply Makes a change, and brings the rest of the card up to date. */
  constructor(say: Say, apply: (change: () => void) => void) {
    this.#say = say;
    this.#apply = apply;
  }

  get isEmpty(): boolean {
    return !this.#running.size && !this.#finished.length;
  }

  get hasRunningCalls(): boolean {
    return this.#running.size > 0;
  }

  add(invocation: Invocation): void {
    const row = new CallRow(invocation, this.#say);
    this.#apply(() => {
      this.#running.add(row);
      this.#list.prepend(row.element);
    });
    const finish = (error?: Error): void => this.#apply(() => this.#finish(row, error));
    invocation.result.then(() => finish(), finish);
  }

  /** Folded, it still shows what runs, or else what ran last, so nothing happens out of sight. */
  render(isExpanded: boolean): void {
    const latest = this.#running.size ? undefined : this.#finished.at(-1);
    for (const row of this.#finished) row.element.hidden = !isExpanded && row !== latest;
    this.element.hidden = this.isEmpty;
    this.element.setAttribute('aria-label', this.#say('activity'));
  }

  relabel(): void {
    for (const row of [...this.#running, ...this.#finished]) row.render();
  }

  #finish(row: CallRow, error: Error | undefined): void {
    row.finish(error);
    this.#running.delete(row);
    if (this.#finished.push(row) > MAX_FINISHED_CALLS) this.#finished.shift()?.element.remove();
  }
}
