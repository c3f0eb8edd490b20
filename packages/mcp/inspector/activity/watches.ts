import type { Connection } from '../client/connection.js';
import { el } from '../dom.js';
import { Watch } from './watch.js';

/** The resources being watched. They stay in view while actions are run. */
export class Watches {
  readonly #heading = el('h2', { tabIndex: -1 }, 'Watching');
  readonly element = el(
    'section',
    { className: 'watches', ariaLabel: 'Watching', hidden: true },
    this.#heading,
  );
  readonly #watches = new Map<unknown, Watch>();
  readonly #connection: Connection;

  constructor(connection: Connection) {
    this.#connection = connection;
    const renew = (): void => {
      for (const watch of this.#watches.values()) void watch.subscribe();
    };
    connection.onState(({ status }) => status === 'open' && renew());
    connection.onNotification((method, { uri }) => {
      if (method === 'notifications/resources/updated') void this.#watches.get(uri)?.read();
      if (method === 'notifications/resources/list_changed') renew();
    });
  }

  add(uri: string): void {
    const watch = this.#watches.get(uri) ?? new Watch(uri, this.#connection, () => this.#drop(uri));
    this.#watches.set(uri, watch);
    this.#heading.after(watch.element);
    this.element.hidden = false;
    watch.element.scrollIntoView({ block: 'nearest' });
    void watch.subscribe();
  }

  #drop(uri: string): void {
    this.#heading.focus();
    this.#watches.get(uri)?.element.remove();
    this.#watches.delete(uri);
    this.element.hidden = !this.#watches.size;
  }
}
