import type { Connection } from '../client/connection.js';
import { button, el, problemLine } from '../dom.js';
import { type Call, CallCard } from './call-card.js';
import { Timeline } from './timeline.js';

// Each call holds one of the browser's six connections to the gateway, and so does the session.
// One more must stay free, or an answer to a question could never be sent.
const MAX_RUNNING = 4;
const MAX_CARDS = 50;
const CROWDED = `${MAX_RUNNING} calls are running, and a browser has no connection for more. Cancel one, or wait.`;

type AnyCard = Pick<CallCard<unknown>, 'element' | 'completeUrlStep'>;

/** Every call made from this page, newest first, and what apps log outside any call. */
export class Activity {
  readonly element: HTMLElement;
  readonly #connection: Connection;
  readonly #list = el('div', 'cards');
  readonly #logs = new Timeline('Logs outside calls');
  readonly #problem = problemLine();
  readonly #announcement = el('p', { className: 'unseen', ariaLive: 'polite' });
  readonly #running = new Set<AnyCard>();
  readonly #finished: AnyCard[] = [];

  constructor(connection: Connection) {
    this.#connection = connection;
    const clear = (): void => {
      this.#keepNewest(0);
      this.#logs.clear();
    };
    this.element = el(
      'section',
      { className: 'activity', ariaLabel: 'Activity' },
      el('div', 'section-head', el('h2', {}, 'Activity'), button('Clear', clear, 'quiet small')),
      this.#problem,
      this.#logs.element,
      this.#list,
      el('p', 'empty', 'Results, progress, logs and questions appear here.'),
      this.#announcement,
    );
    connection.onNotification((method, params) => {
      if (method === 'notifications/message') {
        const time = new Date().toLocaleTimeString('en', { hourCycle: 'h23' });
        this.#logs.addLog(time, params, `${params.logger}: `);
      } else if (method === 'notifications/elicitation/complete') {
        for (const card of [...this.#running, ...this.#finished]) {
          card.completeUrlStep(params.elicitationId);
        }
      }
    });
  }

  get isBusy(): boolean {
    return this.#running.size > 0;
  }

  start<Result>(call: Call<Result>): void {
    if (this.#running.size >= MAX_RUNNING) {
      this.#problem.textContent = CROWDED;
      this.#problem.scrollIntoView({ block: 'nearest' });
      return;
    }
    const card = new CallCard(call);
    this.#running.add(card);
    this.#list.prepend(card.element);
    card.element.scrollIntoView({ block: 'nearest' });
    void card.run(this.#connection).then((outcome) => {
      this.#running.delete(card);
      this.#finished.unshift(card);
      this.#keepNewest(MAX_CARDS);
      this.#problem.textContent = '';
      this.#announcement.textContent = outcome;
    });
  }

  #keepNewest(count: number): void {
    for (const { element } of this.#finished.splice(count)) element.remove();
  }
}
