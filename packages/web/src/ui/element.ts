import type { TesseronClient, UserTokenSource } from '@tesseron/core';
import { invalidParams } from '@tesseron/core/internal';
import { tesseron } from '../client.js';
import { keepApart } from './beside-dialogs.js';
import { Card } from './card/card.js';
import { Dialler } from './dialler.js';
import { type ConnectLabels, fillLabel, type Say } from './labels.js';
import type { Place } from './questions/modal.js';
import { askInPage, pickInPage } from './questions/queue.js';
import { attachStyledRoot } from './styles.js';

/** `auto` asks in the page only when the agent's client cannot. */
export type AskMode = 'auto' | 'always' | 'never';

declare global {
  interface HTMLElementTagNameMap {
    'tesseron-connect': HTMLElement &
      Partial<Pick<ConnectElement, 'client' | 'labels' | 'userToken'>>;
  }
}

// A server has no `HTMLElement`, and must still be able to import this file.
const Base = globalThis.HTMLElement ?? Object;

/** `<tesseron-connect>`. It binds a card, a dialler and question dialogs to one client. */
export class ConnectElement extends Base {
  static readonly observedAttributes = ['url', 'ask', 'launcher', 'remember'];

  readonly #root = attachStyledRoot(this);
  readonly #say: Say = (name, values) => fillLabel(this.#labels, name, values);
  #client: TesseronClient = tesseron;
  #labels: Partial<ConnectLabels> = {};
  #userToken: UserTokenSource | undefined;
  #bound: { card: Card; dialler: Dialler; place: Place; lifetime: AbortController } | undefined;
  #stopAsking: (() => void) | undefined;

  /** The client to show. The default is the ready client. */
  get client(): TesseronClient {
    return this.#client;
  }

  set client(client: TesseronClient | undefined) {
    if ((client ?? tesseron) === this.#client) return;
    this.#client = client ?? tesseron;
    if (this.#bound) this.#bind();
  }

  /** Replacements for any of the control's words. */
  get labels(): Partial<ConnectLabels> {
    return this.#labels;
  }

  set labels(labels: Partial<ConnectLabels> | undefined) {
    this.#labels = labels ?? {};
    this.#bound?.card.render();
  }

  /** For a hosted gateway: gives the signed-in user's JWT, or nothing for a visitor. */
  get userToken(): UserTokenSource | undefined {
    return this.#userToken;
  }

  set userToken(userToken: UserTokenSource | undefined) {
    if (userToken === this.#userToken) return;
    if (userToken && typeof userToken !== 'function') {
      throw invalidParams('userToken must be a function that gives the JWT, such as () => token.');
    }
    this.#userToken = userToken;
    this.#bound?.dialler.followUserToken();
  }

  connectedCallback(): void {
    // A value set before the element was defined sits on the instance, and hides the setter.
    for (const name of ['client', 'labels', 'userToken'] as const) {
      if (!Object.hasOwn(this, name)) continue;
      const value = this[name];
      Reflect.deleteProperty(this, name);
      Reflect.set(this, name, value);
    }
    this.#bind();
  }

  disconnectedCallback(): void {
    this.#unbind();
  }

  attributeChangedCallback(name: string, before: string | null, now: string | null): void {
    if (before === now) return;
    if (name === 'url') {
      this.#bound?.dialler.followUrl();
      this.#bound?.card.render();
    } else if (name === 'ask') this.#offerToAsk();
    else {
      this.#bound?.dialler.applyRemember();
      this.#bound?.card.render();
      this.#bound?.dialler.dialSoon();
    }
  }

  #bind(): void {
    this.#unbind();
    const lifetime = new AbortController();
    const dialler = new Dialler(this.#client, this, lifetime.signal);
    const place = { root: this.#root, say: this.#say, removed: lifetime.signal };
    const card = new Card(this.#client, dialler, place);
    this.#root.replaceChildren(card.launcher.button, card.element);
    keepApart(this, lifetime.signal);
    this.#bound = { card, dialler, place, lifetime };
    this.#offerToAsk();
  }

  #unbind(): void {
    this.#bound?.lifetime.abort();
    this.#bound = undefined;
    this.#stopAsking?.();
  }

  #offerToAsk(): void {
    this.#stopAsking?.();
    const mode = this.getAttribute('ask');
    if (!this.#bound || mode === 'never') return;
    const { place } = this.#bound;
    this.#stopAsking = this.#client.askWith((question) => askInPage(question, place), {
      always: mode === 'always',
      pickFile: (request) => pickInPage(request, place),
    });
  }
}

/**
 * Defines `<tesseron-connect>`, as importing `@tesseron/web/ui` does. It can be repeated, and does
 * nothing on a server.
 *
 * @example
 * defineConnectElement();
 * document.body.append(document.createElement('tesseron-connect'));
 */
export function defineConnectElement(): void {
  const registry = globalThis.customElements;
  if (registry && !registry.get('tesseron-connect')) {
    registry.define('tesseron-connect', ConnectElement);
  }
}
