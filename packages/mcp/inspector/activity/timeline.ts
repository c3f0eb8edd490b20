import { isRecord } from '@tesseron/core/internal';
import type { Params } from '../client/session.js';
import { el } from '../dom.js';
import { shown } from '../forms/schema.js';

const MAX_ROWS = 200;

export function duration(ms: number): string {
  return ms < 999.5 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

/** What happened, a line each. Only the newest lines are kept. */
export class Timeline {
  readonly #rows = el('ol');
  readonly element: HTMLElement;

  constructor(label: string) {
    const properties = { className: 'timeline', role: 'log', ariaLabel: label, ariaLive: 'off' };
    this.element = el('div', { ...properties, tabIndex: 0, hidden: true }, this.#rows);
  }

  add(when: string, kind: string, text: string, detail?: unknown): void {
    const { element } = this;
    const wasAtEnd = element.scrollHeight - element.scrollTop - element.clientHeight < 8;
    const more = detail !== undefined && el('code', {}, ` ${JSON.stringify(detail)}`);
    const cells = [el('span', 'when', when), el('span', `kind ${kind}`, kind)];
    this.#rows.append(el('li', {}, ...cells, el('span', {}, text, more)));
    if (this.#rows.childElementCount > MAX_ROWS) this.#rows.firstChild?.remove();
    element.hidden = false;
    if (wasAtEnd) element.scrollTop = element.scrollHeight;
  }

  addLog(when: string, { level, data }: Params, prefix = ''): void {
    const { message, meta } = isRecord(data) ? data : { message: data, meta: undefined };
    this.add(when, `${level}`, prefix + shown(message), meta);
  }

  clear(): void {
    this.#rows.replaceChildren();
    this.element.hidden = true;
  }
}
