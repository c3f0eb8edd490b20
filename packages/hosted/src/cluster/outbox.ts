/** A message, or a part of one: its stream, its type and its text. */
export type Entry = [stream: number, type: string, text: string];

/** The type of every part of a message but the last. */
export const PART = 'part';

/** How much of one stream goes out before the next has its turn. */
const TURN_CHARACTERS = 64 * 1024;
/** So that empty messages count too. */
const ENTRY_OVERHEAD = 32;

interface Queue {
  entries: Entry[];
  size: number;
  drained?: { promise: Promise<void>; resolve(): void };
}

export const sizeOf = (entries: Entry[]): number =>
  entries.reduce((sum, [, , text]) => sum + text.length + ENTRY_OVERHEAD, 0);

/** What waits to go to one node. Streams take turns, so one large frame holds up no other user. */
export class Outbox {
  readonly #queues = new Map<number, Queue>();

  get isEmpty(): boolean {
    return !this.#queues.size;
  }

  /** Gives how much that stream now has waiting. */
  add(entry: Entry): number {
    const queue = this.#queues.get(entry[0]) ?? { entries: [], size: 0 };
    this.#queues.set(entry[0], queue);
    queue.entries.push(entry);
    queue.size += sizeOf([entry]);
    return queue.size;
  }

  drained(stream: number): Promise<void> | undefined {
    const queue = this.#queues.get(stream);
    if (!queue) return undefined;
    if (!queue.drained) {
      let resolve = (): void => {};
      const promise = new Promise<void>((settle) => {
        resolve = settle;
      });
      queue.drained = { promise, resolve };
    }
    return queue.drained.promise;
  }

  discard(stream: number): void {
    this.#queues.get(stream)?.drained?.resolve();
    this.#queues.delete(stream);
  }

  discardAll(): void {
    for (const stream of this.#queues.keys()) this.discard(stream);
  }

  /** About `room` characters, if that many are waiting. */
  take(room: number): Entry[] {
    const taken: Entry[] = [];
    let left = room;
    // A queue that is set again goes to the back, and this loop then meets it again.
    for (const [stream, queue] of this.#queues) {
      if (left <= 0) break;
      const turn = takeTurn(queue);
      taken.push(...turn);
      left -= sizeOf(turn);
      this.#queues.delete(stream);
      if (queue.entries.length) this.#queues.set(stream, queue);
      else queue.drained?.resolve();
    }
    return taken;
  }
}

function takeTurn(queue: Queue): Entry[] {
  let whole = 0;
  let size = 0;
  for (const entry of queue.entries) {
    if (whole && size + sizeOf([entry]) > TURN_CHARACTERS) break;
    const [stream, , text] = entry;
    if (text.length > TURN_CHARACTERS) {
      entry[2] = text.slice(TURN_CHARACTERS);
      queue.size -= TURN_CHARACTERS;
      return [[stream, PART, text.slice(0, TURN_CHARACTERS)]];
    }
    size += sizeOf([entry]);
    whole++;
  }
  queue.size -= size;
  return queue.entries.splice(0, whole);
}
