import { createHash } from 'node:crypto';
import { type TesseronError, TesseronErrorCode } from '@tesseron/core';
import { isRecord, type ResourceReadResult } from '@tesseron/core/internal';
import { setBounded } from '../bounded-map.js';
import type { Pairing } from '../pairing/pairing.js';
import { keyOf } from '../pairing/subscriptions.js';
import type { Located } from './uri-table.js';

const POLL_MS = 250;
const REMEMBERED_READS = 10_000;

const fingerprint = ({ value, blob }: ResourceReadResult): string =>
  createHash('sha256')
    .update(JSON.stringify([value, blob]))
    .digest('base64');

async function fetchValue(located: Located, signal: AbortSignal): Promise<ResourceReadResult> {
  const { pairing, ...ref } = located;
  try {
    const plan = {
      list: 'resources',
      name: ref.name,
      method: 'resources/read',
      params: ref,
    } as const;
    const answer = await pairing.fetch(plan, signal);
    return isRecord(answer) ? answer : {};
  } catch (error) {
    const hasNoReader =
      (error as TesseronError).code === TesseronErrorCode.ActionNotFound &&
      pairing.offer.isRegistered('resources', ref.name);
    const pushed = hasNoReader && pairing.subscriptions.latest(ref);
    if (pushed) return pushed;
    throw error;
  }
}

/** Reads resources for one agent, and remembers what it last saw of each. */
export class Reads {
  readonly #seen = new WeakMap<Pairing, Map<string, string>>();

  async now(located: Located, signal: AbortSignal): Promise<ResourceReadResult> {
    const result = await fetchValue(located, signal);
    this.#remember(located, fingerprint(result));
    return result;
  }

  /** Returns once the value differs from what this agent last read, or at the deadline. */
  async afterChange(
    located: Located,
    waitMs: number,
    signal: AbortSignal,
  ): Promise<{ result: ResourceReadResult; changed: boolean }> {
    const { pairing, ...ref } = located;
    const deadline = performance.now() + waitMs;
    let baseline = this.#seen.get(pairing)?.get(keyOf(ref));
    let stirred = false;
    let wake = (): void => {};
    const stir = (): void => {
      stirred = true;
      wake();
    };
    // Before the first read, so that no change falls between the two.
    const watch = pairing.subscriptions.watch(ref, stir);
    signal.addEventListener('abort', stir);
    try {
      const pushes = await watch.ready.then(
        () => pairing.offer.get('resources', ref.name)?.subscribable,
        () => false,
      );
      for (;;) {
        stirred = false;
        const result = await fetchValue(located, signal);
        const current = fingerprint(result);
        baseline ??= current;
        const left = deadline - performance.now();
        if (current !== baseline || left <= 0) {
          this.#remember(located, current);
          return { result, changed: current !== baseline };
        }
        if (stirred) continue;
        let timer: NodeJS.Timeout | undefined;
        await new Promise<void>((resolve) => {
          wake = resolve;
          timer = setTimeout(resolve, Math.ceil(pushes ? left : Math.min(left, POLL_MS)));
        });
        clearTimeout(timer);
      }
    } finally {
      signal.removeEventListener('abort', stir);
      watch.stop();
    }
  }

  #remember(located: Located, value: string): void {
    const seen = this.#seen.get(located.pairing) ?? new Map<string, string>();
    this.#seen.set(located.pairing, seen);
    setBounded(seen, keyOf(located), value, REMEMBERED_READS);
  }
}
