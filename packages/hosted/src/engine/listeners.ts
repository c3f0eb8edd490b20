import { guarded } from '@tesseron/core/internal';

type Listener = (message: string) => void;

/** One node's subscriptions, by channel. */
export class Listeners {
  readonly #byChannel = new Map<string, Listener[]>();

  channels(): string[] {
    return [...this.#byChannel.keys()];
  }

  has(channel: string): boolean {
    return this.#byChannel.has(channel);
  }

  add(channel: string, listener: Listener): void {
    this.#byChannel.set(channel, [...(this.#byChannel.get(channel) ?? []), listener]);
  }

  remove(channel: string, listener: Listener): void {
    const others = this.#byChannel.get(channel)?.filter((each) => each !== listener);
    if (others?.length) this.#byChannel.set(channel, others);
    else this.#byChannel.delete(channel);
  }

  emit(channel: string, message: string): void {
    for (const listener of this.#byChannel.get(channel) ?? []) {
      void guarded(() => listener(message));
    }
  }
}
