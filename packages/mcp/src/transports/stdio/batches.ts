interface Batch {
  awaited: number;
  replies: string[];
  bytes: number;
}

/** Gathers the replies to JSON-RPC batches, which clients of 2025-03-26 may send. */
export class Batches {
  readonly #byRequest = new Map<unknown, Batch>();
  readonly #write: (line: string) => void;
  readonly #maxBytes: number;

  constructor(write: (line: string) => void, maxBytes: number) {
    this.#write = write;
    this.#maxBytes = maxBytes;
  }

  open(requestIds: unknown[]): void {
    const fresh = new Set(requestIds.filter((id) => !this.#byRequest.has(id)));
    const batch: Batch = { awaited: fresh.size, replies: [], bytes: 0 };
    for (const id of fresh) this.#byRequest.set(id, batch);
  }

  /** Returns whether the request belongs to a batch. One that was cancelled has no reply. */
  settle(requestId: unknown, reply?: string): boolean {
    const batch = this.#byRequest.get(requestId);
    if (!batch) return false;
    this.#byRequest.delete(requestId);
    if (reply !== undefined) {
      const bytes = Buffer.byteLength(reply) + 2;
      // Two arrays are better than one that closes the connection.
      if (batch.bytes + bytes > this.#maxBytes) this.#flush(batch);
      batch.replies.push(reply);
      batch.bytes += bytes;
    }
    if (--batch.awaited === 0) this.#flush(batch);
    return true;
  }

  #flush(batch: Batch): void {
    if (batch.replies.length) this.#write(`[${batch.replies.splice(0).join()}]`);
    batch.bytes = 0;
  }
}
