import { invalidParams } from '@tesseron/core/internal';
import type { Watch } from '../../pairing/subscriptions.js';
import type { Subscriber } from '../notifications/subscribers.js';
import { toResourceError } from './not-found.js';
import type { Resources } from './resources.js';
import type { Watches } from './watches.js';

/** One older client's subscriptions. Subscribing again changes nothing. */
export class SessionSubscriptions {
  readonly #byUri = new Map<string, Watch>();

  constructor(
    private readonly subscriber: Subscriber,
    private readonly resources: Resources,
    private readonly watches: Watches,
  ) {}

  async subscribe(uri: string): Promise<void> {
    const { pairing, name } = this.resources.locate(uri);
    try {
      if (!pairing.manifest.get('resources', name)?.subscribable) {
        throw invalidParams(
          `"${name}" sends no updates. Use tesseron__read_resource with wait_ms.`,
        );
      }
      const watch = this.#byUri.get(uri) ?? this.watches.add(uri, this.subscriber);
      this.#byUri.set(uri, watch);
      await watch.ready;
    } catch (error) {
      this.unsubscribe(uri);
      throw toResourceError(error, uri);
    }
  }

  unsubscribe(uri: string): void {
    this.#byUri.get(uri)?.stop();
    this.#byUri.delete(uri);
  }

  clear(): void {
    for (const uri of this.#byUri.keys()) this.unsubscribe(uri);
  }
}
