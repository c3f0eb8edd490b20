/** The type of a stream's last message. Its text is the cause, and empty for an ordinary end. */
export const END = 'end';

/** What carries a stream's messages to its other end. */
export interface Carrier {
  send(type: string, text: string): void;
  /** Absent unless messages are waiting for room. */
  drained?(): Promise<void> | undefined;
}

/** One end of an ordered conversation between two parts, on one node or two. */
export class Stream {
  onMessage: (type: string, text: string) => void = () => {};
  /** Not called for this end's own `end()`. With no cause, the other node has been lost. */
  onEnd: (cause: string | undefined) => void = () => {};
  /** How many packets with its messages are on their way, or have reached a listener. */
  packetsOut = 0;
  hasEnded = false;

  constructor(private readonly carrier: Carrier) {}

  /** Two ends in one process. */
  static pair(): [Stream, Stream] {
    const one: Stream = new Stream({ send: (type, text) => other.receive(type, text) });
    const other = new Stream({ send: (type, text) => one.receive(type, text) });
    return [one, other];
  }

  send(type: string, text = ''): void {
    if (!this.hasEnded) this.carrier.send(type, text);
  }

  end(cause = ''): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.carrier.send(END, cause);
  }

  drained(): Promise<void> | undefined {
    return this.carrier.drained?.();
  }

  receive(type: string, text: string): void {
    if (type === END) this.ended(text);
    else if (!this.hasEnded) this.onMessage(type, text);
  }

  ended(cause: string | undefined): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.onEnd(cause);
  }
}
