import type { Catalog } from '../client/catalog.js';
import { type Child, el, fill } from '../dom.js';
import type { Draft } from '../forms/arguments-editor.js';
import { addressOf, currentAddress, OVERVIEW } from '../route.js';
import { adviceFor } from './advice.js';
import { entryPage } from './entry-page.js';
import { overviewPage, pageIntro } from './overview-page.js';
import type { Workbench } from './workbench.js';

const GONE =
  'No paired app offers this at the moment. It may exist only in one view of the app. This page comes back when it does, with what you typed.';

/** Shows the page that the address names. */
export class Pages {
  readonly element = el('div', 'page');
  readonly #drafts = new Map<string, Draft>();
  readonly #bench: Workbench;
  #shown: string | undefined;

  constructor(bench: Workbench) {
    this.#bench = bench;
  }

  show(catalog: Catalog): void {
    const address = currentAddress();
    if (address === OVERVIEW) {
      const { state } = this.#bench.connection;
      const instructions = state.status === 'open' ? state.instructions : undefined;
      this.#render(catalog, () => overviewPage(catalog, instructions));
      return;
    }
    for (const app of catalog.apps) {
      const entry = app.entries.find((each) => addressOf(each) === address);
      if (!entry) continue;
      const advice = adviceFor(app).get(entry) ?? [];
      const draft = this.#drafts.get(address) ?? {};
      this.#drafts.set(address, draft);
      this.#render([entry, advice], () => entryPage(entry, advice, draft, this.#bench));
      return;
    }
    this.#render(null, () => [pageIntro('Not offered now', GONE)]);
  }

  focus(): void {
    this.element.querySelector('h1')?.focus();
  }

  /** A change elsewhere in the catalog must not disturb someone who is typing. */
  #render(source: unknown, page: () => Child[]): void {
    const key = JSON.stringify(source);
    if (key === this.#shown) return;
    this.#shown = key;
    const hadFocus = this.element.contains(document.activeElement);
    fill(this.element, ...page());
    if (hadFocus) this.focus();
  }
}
