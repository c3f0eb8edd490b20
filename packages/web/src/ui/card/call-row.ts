import {
  CancelledError,
  type ProgressUpdate,
  TesseronErrorCode,
  TransportClosedError,
} from '@tesseron/core';
import { type Invocation, isRecord } from '@tesseron/core/internal';
import { isDataUrl, readDataUrlHead } from '@tesseron/core/internal/files';
import { button, h, icon, show } from '../dom.js';
import type { Say } from '../labels.js';

const MAX_DETAIL_LENGTH = 200;
const MAX_SHOWN_FIELDS = 8;

function brief(value: unknown): string {
  if (Array.isArray(value)) return `[${value.length}]`;
  if (typeof value === 'string' && isDataUrl(value)) {
    const { name, type } = readDataUrlHead(value.slice(0, 5 * MAX_DETAIL_LENGTH));
    return name ?? `data:${type}…`;
  }
  return isRecord(value) ? '{…}' : String(value).slice(0, MAX_DETAIL_LENGTH);
}

/** One line about a call's input, whatever its size or depth. */
function summarise(input: unknown): string {
  if (!isRecord(input)) return input === undefined || input === null ? '' : brief(input);
  return Object.keys(input)
    .slice(0, MAX_SHOWN_FIELDS)
    .map((name) => `${name}: ${brief(input[name])}`)
    .join(', ');
}

/** One call in the activity list. */
export class CallRow {
  readonly element: HTMLLIElement;
  outcome: 'running' | 'done' | 'stopped' | 'error' = 'running';
  readonly #mark = h('span', {}, icon('running'));
  readonly #caller = h('span', { class: 'muted' });
  readonly #detail = h('p', { class: 'muted' });
  readonly #progress = h('progress', { max: '100', hidden: true });
  readonly #result = h('span', { class: 'muted' });
  readonly #stop = button('', () => this.#stopCall());
  readonly #action: string;
  readonly #agent: string;
  readonly #input: string;
  readonly #say: Say;
  /** Let go when the call ends, so that the history holds no inputs or results. */
  #invocation: Invocation | undefined;

  constructor(invocation: Invocation, say: Say) {
    this.#invocation = invocation;
    this.#action = invocation.name;
    this.#agent = invocation.caller.agent.name;
    this.#input = summarise(invocation.input);
    this.#say = say;
    const heading = h('p', {}, h('b', {}, this.#action), ' ', this.#caller);
    // Progress changes too often to be read aloud.
    const body = h('div', { 'aria-live': 'off' }, heading, this.#detail, this.#progress);
    this.element = h('li', { class: 'call' }, this.#mark, body, this.#result, this.#stop);
    this.#describe(this.#input);
    invocation.progressed.add((update) => this.#advance(update));
    this.render();
  }

  render(): void {
    const { outcome } = this;
    const say = this.#say;
    const action = this.#action;
    this.element.dataset.outcome = outcome;
    show(this.#caller, say('calledBy', { agent: this.#agent }));
    show(this.#result, outcome !== 'running' && say(outcome));
    show(this.#stop, outcome === 'running' && say('stop'));
    this.#stop.setAttribute('aria-label', say('stopHint', { action }));
    this.#progress.setAttribute('aria-label', say('progress', { action }));
  }

  finish(error?: Error & { code?: number }): void {
    const isStopped = error?.code === TesseronErrorCode.Cancelled;
    this.outcome = isStopped ? 'stopped' : error ? 'error' : 'done';
    this.#invocation = undefined;
    this.#mark.replaceChildren(icon(this.outcome));
    this.#progress.hidden = true;
    const cause = error instanceof TransportClosedError ? this.#say('cutOff') : error?.message;
    this.#describe(this.outcome === 'error' && cause ? cause : this.#input);
    this.render();
  }

  #advance({ message, percent }: ProgressUpdate): void {
    if (message) this.#describe(String(message));
    if (typeof percent !== 'number' || !Number.isFinite(percent)) return;
    this.#progress.hidden = false;
    this.#progress.value = percent;
  }

  #describe(text: string): void {
    this.#detail.title = text.slice(0, MAX_DETAIL_LENGTH);
    show(this.#detail, this.#detail.title);
  }

  #stopCall(): void {
    const message = `The user stopped "${this.#action}" in the app. Ask them before trying again.`;
    this.#invocation?.abort(new CancelledError(message));
  }
}
