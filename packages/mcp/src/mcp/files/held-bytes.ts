import { limitError } from '../../helpers/limit-error.js';
import type { Settings } from '../../settings/table.js';

const FILES_AT_ONCE = 4;

/** Bounds the memory that the files of one agent's running calls take. */
export class HeldBytes {
  #bytes = 0;

  constructor(private readonly settings: Settings) {}

  take(bytes: number): void {
    const { maxFileBytes, maxMessageBytes } = this.settings;
    if (this.#bytes + bytes > FILES_AT_ONCE * Math.max(maxFileBytes, maxMessageBytes)) {
      const what = `The files of running calls come to over ${FILES_AT_ONCE} times the largest size of one`;
      throw limitError(what, 'maxFileBytes', this.settings);
    }
    this.#bytes += bytes;
  }

  giveBack(bytes: number): void {
    this.#bytes -= bytes;
  }
}
