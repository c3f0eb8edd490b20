import { type Progress, ProtocolError, type RequestMethod } from '@modelcontextprotocol/client';
import { isRecord, messageOf } from '@tesseron/core/internal';
import type { Connection } from '../client/connection.js';
import type { Params } from '../client/session.js';
import { codeBlock, jsonBlock } from '../code-block.js';
import { button, disclosure, el, uniqueId } from '../dom.js';
import { FOCUSABLE } from '../forms/fields.js';
import { asSchema, asText } from '../forms/schema.js';
import { questionView } from './questions.js';
import { duration, Timeline } from './timeline.js';

export interface Call<Result> {
  title: string;
  args?: Params;
  method: RequestMethod;
  params: Params;
  render(result: Result): HTMLElement[];
}

type Outcome = 'Done' | 'Failed' | 'Cancelled';

const TICK_MS = 100;
const ARGUMENTS_SHOWN = 200;

/** One request to the gateway, from its start to its result. */
export class CallCard<Result> {
  readonly element = el('article', { className: 'card running', tabIndex: -1 });
  readonly #call: Call<Result>;
  readonly #cancelled = new AbortController();
  readonly #state = el('span', 'state', 'Running');
  readonly #clock = el('span', 'clock');
  readonly #cancelButton = button('Cancel', () => this.#cancelled.abort(), 'small');
  readonly #bar = el('progress', { ariaLabel: 'Progress', hidden: true });
  readonly #timeline = new Timeline('Progress and logs');
  readonly #questions = el('div', 'stack');
  readonly #urlSteps = new Set<unknown>();
  readonly #startedAt = performance.now();

  constructor(call: Call<Result>) {
    this.#call = call;
    const title = el('h3', { id: uniqueId() }, call.title);
    const args = JSON.stringify(call.args ?? {});
    this.element.setAttribute('aria-labelledby', title.id);
    this.element.append(
      el('div', 'card-head', title, this.#state, this.#clock, this.#cancelButton),
      el('p', 'sent mono', args !== '{}' && args.slice(0, ARGUMENTS_SHOWN)),
      this.#bar,
      this.#timeline.element,
      this.#questions,
    );
  }

  /** Resolves to a sentence that says how it ended. */
  async run(connection: Connection): Promise<string> {
    const { method, params, render } = this.#call;
    const { signal } = this.#cancelled;
    const ticker = setInterval(() => this.#clock.replaceChildren(this.#elapsed()), TICK_MS);
    try {
      const result = await connection.request<Result>(method, params, {
        signal,
        onNotification: (kind, heard) => this.#hear(kind, heard),
        onQuestion: (kind, asked, withdrawn) => this.#ask(kind, asked, withdrawn),
      });
      const outcome = isRecord(result) && result.isError ? 'Failed' : 'Done';
      return this.#finish(outcome, () => render(result), { result });
    } catch (error) {
      if (signal.aborted) return this.#finish('Cancelled', () => []);
      const reply =
        error instanceof ProtocolError
          ? { error: { code: error.code, message: error.message, data: error.data } }
          : undefined;
      return this.#finish('Failed', () => [codeBlock(messageOf(error))], reply);
    } finally {
      clearInterval(ticker);
    }
  }

  /** An app may report this long after the call has ended. */
  completeUrlStep(elicitationId: unknown): void {
    if (!this.#urlSteps.delete(elicitationId)) return;
    this.#timeline.add(this.#elapsed(), 'complete', 'The app says that the outside step is done.');
  }

  #elapsed(): string {
    return duration(performance.now() - this.#startedAt);
  }

  #hear(method: string, params: Params): void {
    if (method === 'notifications/message') {
      this.#timeline.addLog(this.#elapsed(), params);
      return;
    }
    const { progress, total, message } = params as Progress;
    if (total) Object.assign(this.#bar, { hidden: false, max: total, value: progress });
    const amount = total ? `${Math.round((100 * progress) / total)}%` : `Step ${progress}`;
    const data = asSchema(params._meta)['tesseron/data'];
    this.#timeline.add(this.#elapsed(), 'progress', `${amount} ${message ?? ''}`.trim(), data);
  }

  #ask(method: string, params: Params, withdrawn: AbortSignal): Promise<object> {
    if (params.elicitationId) this.#urlSteps.add(params.elicitationId);
    this.#timeline.add(this.#elapsed(), 'question', asText(params.message) ?? 'For the model');
    return new Promise((resolve, reject) => {
      const close = (summary: string, detail?: unknown): void => {
        if (!view.isConnected) return;
        this.#keepFocus(view);
        view.remove();
        if (!this.#questions.hasChildNodes()) this.#state.textContent = 'Running';
        this.#timeline.add(this.#elapsed(), 'answer', summary, detail);
      };
      const refuse = (summary: string): void => {
        close(summary);
        reject(new Error('The user refused.'));
      };
      const view = questionView(method, params, {
        answer(result, summary, detail) {
          close(summary, detail);
          resolve(result);
        },
        refuse: () => refuse('Refused'),
      });
      withdrawn.onabort = () => refuse('Withdrawn before it was answered');
      this.#questions.append(view);
      this.#state.textContent = 'Waiting for you';
      // Never a button: an Enter that was meant for the last form must not confirm this one.
      const first = view.querySelector<HTMLElement>(FOCUSABLE);
      view.tabIndex = -1;
      (first?.matches('button, a') ? view : first)?.focus();
      view.scrollIntoView({ block: 'nearest' });
    });
  }

  #finish(outcome: Outcome, content: () => HTMLElement[], reply?: object): string {
    const { title, method, params } = this.#call;
    const elapsed = this.#elapsed();
    this.#keepFocus(this.element);
    for (const part of [this.#cancelButton, this.#bar, this.#questions]) part.remove();
    this.element.className = `card ${outcome.toLowerCase()}`;
    this.#state.textContent = outcome;
    this.#clock.textContent = elapsed;
    this.element.append(
      el('div', 'stack result', ...content()),
      disclosure('MCP messages', () => [jsonBlock({ method, params }), reply && jsonBlock(reply)]),
    );
    // The card has grown. It is followed only if it is still where the person is looking.
    const { top, bottom } = this.element.getBoundingClientRect();
    if (top > 0 && top < innerHeight && bottom > innerHeight) {
      this.element.scrollIntoView({ block: 'nearest' });
    }
    return `${title}: ${outcome} in ${elapsed}`;
  }

  #keepFocus(leaving: HTMLElement): void {
    if (leaving.contains(document.activeElement)) this.element.focus();
  }
}
