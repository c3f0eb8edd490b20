import { createHash } from 'node:crypto';
import { type TesseronError, TesseronErrorCode } from '@tesseron/core';
import { Emitter, isRecord, type ResourceReadResult } from '@tesseron/core/internal';
import { setBounded } from '../../helpers/bounded-map.js';
import type { Pairing } from '../../pairing/pairing.js';
import { keyOf, type ResourceRef } from '../../pairing/subscriptions.js';
import type { McpClient } from '../clients/client.js';
import type { McpRequest } from '../request.js';
import type { Located } from './uri-table.js';

const POLL_MS = 250;
const REMEMBERED_READS = 10_000;
const REMEMBERED_PUSHES = 100;
const NOTHING_PUSHED: ResourceReadResult = { value: null };

/** What an agent has had from one app, by resource. */
interface Memory {
  /** By reader and resource. */
  fingerprints: Map<string, string>;
  /** The last value of each resource that has no reader, since the app cannot be asked again. */
  pushed: Map<string, ResourceReadResult>;
  listChanged: Emitter;
}

const fingerprint = ({ value, blob }: ResourceReadResult): string =>
  createHash('sha256')
    .update(JSON.stringify([value, blob]))
    .digest('base64');

/**
 * Clients that share a token are told apart by session, and by name. A new session goes on from
 * where the last one of that name left off.
 */
function readKeys(ref: ResourceRef, { session, profile }: McpClient): string[] {
  const readers = [...(session ? [{ session: session.id }] : []), { name: profile.agent.id }];
  return readers.map((reader) => JSON.stringify(reader) + keyOf(ref));
}

/** Reads resources for one agent, and remembers what each of its clients last saw of them. */
export class Reads {
  readonly #memories = new WeakMap<Pairing, Memory>();

  async now(located: Located, request: McpRequest): Promise<ResourceReadResult> {
    const { result } = await this.#fetch(located, request);
    this.#remember(located, request.client, fingerprint(result));
    return result;
  }

  /** Returns once the value differs from what this client last read, or at the deadline. */
  async afterChange(
    located: Located,
    waitMs: number,
    request: McpRequest,
  ): Promise<{ result: ResourceReadResult; changed: boolean }> {
    const { pairing, ...ref } = located;
    const { fingerprints, listChanged } = this.#memoryOf(pairing);
    const deadline = performance.now() + waitMs;
    let baseline = readKeys(ref, request.client)
      .map((key) => fingerprints.get(key))
      .find(Boolean);
    let hasChanged = false;
    let wake = (): void => {};
    const noteChange = (): void => {
      hasChanged = true;
      wake();
    };
    // Before the first read, so that no change falls between the two.
    const watch = pairing.subscriptions.watch(ref, noteChange);
    const leave = listChanged.add(noteChange);
    const forgetCancel = request.onCancel(noteChange);
    try {
      const isWatched = await watch.ready.then(
        () => true,
        () => false,
      );
      for (;;) {
        hasChanged = false;
        const { result, wasPushed } = await this.#fetch(located, request);
        const current = fingerprint(result);
        baseline ??= wasPushed ? fingerprint(NOTHING_PUSHED) : current;
        const left = deadline - performance.now();
        if (current !== baseline || left <= 0) {
          this.#remember(located, request.client, current);
          return { result, changed: current !== baseline };
        }
        if (hasChanged) continue;
        const pushes = isWatched && pairing.manifest.get('resources', ref.name)?.subscribable;
        let timer: NodeJS.Timeout | undefined;
        await new Promise<void>((resolve) => {
          wake = resolve;
          timer = setTimeout(resolve, Math.ceil(pushes ? left : Math.min(left, POLL_MS)));
        });
        clearTimeout(timer);
      }
    } finally {
      forgetCancel();
      leave();
      watch.stop();
    }
  }

  /** Makes each wait on this app look again, since its resource may have gone. */
  listChanged(pairing: Pairing): void {
    this.#memories.get(pairing)?.listChanged.emit();
  }

  async #fetch(
    { pairing, ...ref }: Located,
    request: McpRequest,
  ): Promise<{ result: ResourceReadResult; wasPushed?: true }> {
    const { name } = ref;
    try {
      const plan = { list: 'resources', name, method: 'resources/read', params: ref } as const;
      const answer = await pairing.fetch(plan, request);
      return { result: isRecord(answer) ? answer : {} };
    } catch (error) {
      const hasNoReader =
        (error as TesseronError).code === TesseronErrorCode.ActionNotFound &&
        pairing.manifest.isRegistered('resources', name) &&
        !pairing.manifest.get('resources', name)?.readable;
      const latest = hasNoReader && pairing.subscriptions.latest(ref);
      if (!latest) throw error;
      const { pushed } = this.#memoryOf(pairing);
      if ('value' in latest) setBounded(pushed, keyOf(ref), latest, REMEMBERED_PUSHES);
      return { result: pushed.get(keyOf(ref)) ?? NOTHING_PUSHED, wasPushed: true };
    }
  }

  #remember(located: Located, client: McpClient, value: string): void {
    const { fingerprints } = this.#memoryOf(located.pairing);
    for (const key of readKeys(located, client))
      setBounded(fingerprints, key, value, REMEMBERED_READS);
  }

  #memoryOf(pairing: Pairing): Memory {
    const memory = this.#memories.get(pairing) ?? {
      fingerprints: new Map(),
      pushed: new Map(),
      listChanged: new Emitter(),
    };
    this.#memories.set(pairing, memory);
    return memory;
  }
}
