import { type Entry, Outbox, PART, sizeOf } from './outbox.js';
import { END, Stream } from './stream.js';

const PACKET_CHARACTERS = 256 * 1024;
/** Redis cuts off a subscriber that falls far behind, so no more than this goes unacknowledged. */
const WINDOW_CHARACTERS = 1024 * 1024;
const OPEN = 'open';

export interface Packet {
  from: string;
  sequence: number;
  /** How much the sender has read since its last packet. */
  acknowledged: number;
  entries: Entry[];
}

export interface PeerHost {
  readonly maxBacklog: number;
  /** Gives whether the other node was listening. */
  publish(packet: Omit<Packet, 'from'>): Promise<boolean>;
  accept(header: string, stream: Stream): void;
  /** It does not listen, or a packet from it is missing. */
  lost(): void;
}

/** All streams between this node and one other. A stream's id is positive for its opener. */
export class Peer {
  readonly createdAt = performance.now();
  readonly #streams = new Map<number, Stream>();
  readonly #parts = new Map<number, string>();
  readonly #outbox = new Outbox();
  #lastStream = 0;
  #sent = 0;
  #received = 0;
  #unacknowledged = 0;
  #toAcknowledge = 0;
  #isFlushDue = false;
  #isClosed = false;

  constructor(private readonly host: PeerHost) {}

  open(header: string): Stream {
    const stream = this.#add(++this.#lastStream);
    stream.send(OPEN, header);
    return stream;
  }

  receive({ sequence, acknowledged, entries }: Packet): void {
    if (sequence !== ++this.#received) {
      this.host.lost();
      return;
    }
    this.#unacknowledged -= acknowledged;
    this.#toAcknowledge += sizeOf(entries);
    for (const [theirs, type, text] of entries) this.#deliver(-theirs, type, text);
    this.#flushSoon();
  }

  close(): void {
    this.#isClosed = true;
    this.#outbox.discardAll();
    for (const stream of this.#streams.values()) stream.ended(undefined);
    this.#streams.clear();
  }

  #deliver(id: number, type: string, text: string): void {
    if (type === OPEN) {
      this.host.accept(text, this.#add(id));
      return;
    }
    const stream = this.#streams.get(id);
    if (!stream) return;
    if (type === END) {
      this.#forget(id);
      this.#outbox.discard(id);
    }
    const whole = (this.#parts.get(id) ?? '') + text;
    this.#parts.delete(id);
    if (type === PART) this.#parts.set(id, whole);
    else stream.receive(type, whole);
  }

  #add(id: number): Stream {
    const stream: Stream = new Stream({
      drained: () => this.#outbox.drained(id),
      send: (type, text) => {
        if (type === END) this.#forget(id);
        if (this.#outbox.add([id, type, text]) > this.host.maxBacklog) this.#giveUp(id, stream);
        this.#flushSoon();
      },
    });
    this.#streams.set(id, stream);
    return stream;
  }

  #forget(id: number): void {
    this.#streams.delete(id);
    this.#parts.delete(id);
  }

  #giveUp(id: number, stream: Stream): void {
    const cause = 'Too much is waiting to go to another node.';
    this.#forget(id);
    this.#outbox.discard(id);
    this.#outbox.add([id, END, cause]);
    stream.ended(cause);
  }

  #flushSoon(): void {
    if (this.#isFlushDue) return;
    this.#isFlushDue = true;
    process.nextTick(() => {
      this.#isFlushDue = false;
      while (!this.#isClosed && !this.#outbox.isEmpty && this.#unacknowledged < WINDOW_CHARACTERS) {
        this.#publish(this.#outbox.take(PACKET_CHARACTERS));
      }
      if (!this.#isClosed && this.#toAcknowledge > WINDOW_CHARACTERS / 4) this.#publish([]);
    });
  }

  #publish(entries: Entry[]): void {
    const packet = { sequence: ++this.#sent, acknowledged: this.#toAcknowledge, entries };
    this.#toAcknowledge = 0;
    this.#unacknowledged += sizeOf(entries);
    const streams = entries.flatMap(([id]) => this.#streams.get(id) ?? []);
    for (const stream of streams) stream.packetsOut++;
    void this.host.publish(packet).then((wasHeard) => {
      if (wasHeard) return;
      for (const stream of streams) stream.packetsOut--;
      // The packets that followed this one get their answers in the same turn.
      setImmediate(() => this.host.lost());
    });
  }
}
