const NEWLINE = 0x0a;
const KEPT_BYTES = 512;

/** Splits a stream into lines. Of an oversized line it keeps only the two ends. */
export class LineReader {
  readonly #maxBytes: number;
  readonly #onLine: (line: string) => void;
  readonly #onOversized: (head: string, tail: string) => void;
  #parts: Buffer[] = [];
  #bytes = 0;
  #head: string | undefined;

  constructor(
    maxBytes: number,
    onLine: (line: string) => void,
    onOversized: (head: string, tail: string) => void,
  ) {
    this.#maxBytes = maxBytes;
    this.#onLine = onLine;
    this.#onOversized = onOversized;
  }

  push(chunk: Buffer): void {
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, start)) {
      if (!this.#bytes && end - start <= this.#maxBytes) {
        this.#onLine(chunk.toString('utf8', start, end));
      } else {
        this.#keep(chunk.subarray(start, end));
        this.#finishLine();
      }
      start = end + 1;
    }
    if (start < chunk.length) this.#keep(chunk.subarray(start));
  }

  #keep(part: Buffer): void {
    this.#parts.push(part);
    this.#bytes += part.length;
    if (this.#bytes <= this.#maxBytes) return;
    const all = Buffer.concat(this.#parts);
    this.#head ??= all.toString('utf8', 0, KEPT_BYTES);
    this.#parts = [all.subarray(-KEPT_BYTES)];
  }

  #finishLine(): void {
    const text = Buffer.concat(this.#parts).toString();
    const head = this.#head;
    this.#parts = [];
    this.#bytes = 0;
    this.#head = undefined;
    if (head === undefined) this.#onLine(text);
    else this.#onOversized(head, text);
  }
}
