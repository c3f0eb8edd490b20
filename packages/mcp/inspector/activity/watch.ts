import type { ReadResourceResult } from '@modelcontextprotocol/client';
import { messageOf } from '@tesseron/core/internal';
import type { Connection } from '../client/connection.js';
import { oneAtATime } from '../client/one-at-a-time.js';
import { button, counted, el, fill, problemLine } from '../dom.js';
import { resourceContents } from './content.js';

const POLL_MS = 1000;

/** One resource's current value: by subscription, or by polling if it sends no updates. */
export class Watch {
  readonly element: HTMLElement;
  readonly #uri: string;
  readonly #connection: Connection;
  readonly #stopped = new AbortController();
  readonly #state = el('span', 'state');
  readonly #count = el('span', 'clock');
  readonly #value = el('div', 'stack changing');
  readonly #problem = problemLine();
  #shown: string | undefined;
  #changes = 0;
  #isLive = false;
  #poll: ReturnType<typeof setTimeout> | undefined;

  constructor(uri: string, connection: Connection, onStop: () => void) {
    this.#uri = uri;
    this.#connection = connection;
    const stop = (): void => {
      this.#stopped.abort();
      connection.request('resources/unsubscribe', { uri }).catch(() => {});
      onStop();
    };
    const head = [el('h3', {}, uri), this.#state, this.#count, button('Stop', stop, 'small')];
    this.element = el(
      'article',
      { className: 'card done', ariaLabel: `Watching ${uri}` },
      el('div', 'card-head', ...head),
      this.#problem,
      this.#value,
    );
  }

  /** Again for each new session, and whenever the resource may have come or gone. */
  async subscribe(): Promise<void> {
    this.#isLive = await this.#connection.request('resources/subscribe', { uri: this.#uri }).then(
      () => true,
      () => false,
    );
    this.#state.textContent = this.#isLive ? 'Live' : 'Polling';
    await this.read();
  }

  readonly read = oneAtATime(async () => {
    const { signal } = this.#stopped;
    clearTimeout(this.#poll);
    if (signal.aborted || this.#connection.state.status !== 'open') return;
    let failure = '';
    try {
      const params = { uri: this.#uri };
      this.#show(await this.#connection.request('resources/read', params, { signal }));
    } catch (error) {
      failure = messageOf(error);
    }
    // Written only on a change, or a screen reader would repeat it at each poll.
    if (failure !== this.#problem.textContent) this.#problem.textContent = failure;
    this.element.className = `card ${failure ? 'failed' : 'done'}`;
    if (failure || !this.#isLive) this.#poll = setTimeout(this.read, POLL_MS);
  });

  #show({ contents }: ReadResourceResult): void {
    const text = JSON.stringify(contents);
    if (text === this.#shown) return;
    if (this.#shown) this.#count.textContent = counted(++this.#changes, 'change');
    this.#shown = text;
    fill(this.#value, ...contents.map(resourceContents));
  }
}
