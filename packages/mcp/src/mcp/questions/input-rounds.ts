import type { InputRequest } from '@modelcontextprotocol/server';
import { bytesOf } from '../message-size.js';

/** A retry's `inputResponses`, by the key of each question. */
export type Answers = Record<string, unknown>;

interface OpenQuestion {
  request: InputRequest;
  resolve(answer: unknown): void;
}

/** One call's questions for a 2026-07-28 client, which takes them in a result and retries. */
export class InputRounds {
  readonly #open = new Map<string, OpenQuestion>();
  #wake: (() => void) | undefined;
  /** No key is used twice, or an old answer that a client sends again could pass for a new one. */
  readonly #usedKeys = new Set<string>();

  ask(request: InputRequest, signal: AbortSignal, wantedKey?: string): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const key = this.#freeKey(wantedKey);
      this.#open.set(key, { request, resolve });
      signal.addEventListener('abort', () => {
        this.#open.delete(key);
        reject(signal.reason);
      });
      // A moment later, so that questions asked together share a round. A client allows only ten.
      setImmediate(() => this.#open.size && this.#wake?.());
    });
  }

  /** Calls back once there is something to ask. */
  whenNeeded(wake: () => void): void {
    this.#wake = wake;
    if (this.#open.size) wake();
  }

  /** The open questions, as many as fit. */
  next(maxBytes: number): Record<string, InputRequest> {
    const round: [string, InputRequest][] = [];
    let room = maxBytes;
    for (const [key, { request }] of this.#open) {
      room -= bytesOf(request);
      if (room >= 0) round.push([key, request]);
    }
    return Object.fromEntries(round);
  }

  /** A question that gets no answer here is asked again. */
  answer(responses: Answers = {}): void {
    for (const [key, { resolve }] of this.#open) {
      if (!Object.hasOwn(responses, key)) continue;
      this.#open.delete(key);
      resolve(responses[key]);
    }
  }

  #freeKey(wanted: string | undefined): string {
    const used = this.#usedKeys;
    let key = wanted;
    for (let number = used.size + 1; key === undefined || used.has(key); number++) {
      key = `${wanted ?? 'question'}_${number}`;
    }
    used.add(key);
    return key;
  }
}
