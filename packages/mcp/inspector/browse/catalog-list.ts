import type { App, Entry } from '../client/catalog.js';
import { counted, el, fill } from '../dom.js';
import { addressOf, currentAddress, OVERVIEW } from '../route.js';
import { type Advice, adviceFor } from './advice.js';

const HEADINGS = { action: 'Actions', resource: 'Resources', prompt: 'Prompts' };

function linkTo(entry: Entry, { length }: Advice[] = []): HTMLElement {
  const badge = { className: 'badge', role: 'img', ariaLabel: counted(length, 'warning') };
  return el(
    'a',
    { href: addressOf(entry), title: entry.name },
    el('span', 'label', entry.name),
    length > 0 && el('span', badge, `${length}`),
  );
}

function appSection(app: App, filter: string): HTMLElement {
  const advice = adviceFor(app);
  const matching = app.entries.filter(({ name, description }) =>
    `${name}\n${description ?? ''}`.toLowerCase().includes(filter),
  );
  const groups = Object.entries(HEADINGS).flatMap(([kind, heading]) => {
    const items = matching
      .filter((entry) => entry.kind === kind)
      .map((entry) => el('li', {}, linkTo(entry, advice.get(entry))));
    return items.length ? [el('h3', 'eyebrow', heading), el('ul', {}, ...items)] : [];
  });
  const whyEmpty = app.status ? 'Not connected.' : `Nothing ${filter ? 'matches' : 'is offered'}.`;
  return el(
    'div',
    'app',
    el('h2', {}, el('span', {}, app.name), el('code', 'tag', app.app_id)),
    ...(groups.length ? groups : [el('p', 'hint', whyEmpty)]),
  );
}

/** Every paired app's actions, resources and prompts. On a narrow screen it folds away. */
export class CatalogList {
  readonly element = el('nav', { ariaLabel: 'Paired apps', hidden: true });
  readonly #filter = el('input', { type: 'search', placeholder: 'Filter', ariaLabel: 'Filter' });
  readonly #sections = el('div');
  readonly #toggle = el('button', { className: 'fold', ariaExpanded: 'true' }, 'Browse');
  #apps: App[] = [];

  constructor() {
    const overview = el('a', { href: OVERVIEW }, 'Overview');
    const folding = el('div', 'folding', this.#filter, overview, this.#sections);
    fill(this.element, this.#toggle, folding);
    this.#filter.oninput = () => this.show(this.#apps);
    this.#toggle.onclick = () => {
      this.#toggle.ariaExpanded = `${this.#toggle.ariaExpanded === 'false'}`;
    };
  }

  show(apps: App[]): void {
    this.#apps = apps;
    this.element.hidden = !apps.length;
    const focused = this.#sections.querySelector<HTMLAnchorElement>('a:focus')?.hash;
    const filter = this.#filter.value.trim().toLowerCase();
    fill(this.#sections, ...apps.map((app) => appSection(app, filter)));
    this.#markCurrent();
    if (focused)
      this.#links()
        .find(({ hash }) => hash === focused)
        ?.focus();
  }

  followAddress(): void {
    this.#toggle.ariaExpanded = `${currentAddress() === OVERVIEW}`;
    this.#markCurrent();
  }

  #markCurrent(): void {
    const address = currentAddress();
    for (const link of this.#links()) link.ariaCurrent = link.hash === address ? 'page' : null;
  }

  #links(): HTMLAnchorElement[] {
    return Array.from(this.element.querySelectorAll('a'));
  }
}
