import { messageOf } from '../protocol/errors.js';
import { type ForgottenTrust, MAX_TRUSTS, type RememberResult } from '../protocol/trust.js';
import { mayKeep, type UserId } from './user.js';

/** What lets this app and one agent program find each other again. */
export interface Trust extends Omit<RememberResult, 'window'> {
  user?: UserId | undefined;
}

/** Plain JSON. It holds secrets. */
export interface RememberRecord {
  version: 1;
  trusts: Trust[];
  /** What the gateway has yet to be told. */
  forgotten: ForgottenTrust[];
}

type Loaded = RememberRecord | null | undefined;

/** Where an app keeps its agents. `load` and `save` may be asynchronous. */
export interface RememberStore {
  load(): Loaded | Promise<Loaded>;
  save(record: RememberRecord): unknown;
  /** Calls the listener when something else has saved. Returns its remover. */
  subscribe?(listener: () => void): () => void;
}

const EMPTY: RememberRecord = { version: 1, trusts: [], forgotten: [] };

function checked(loaded: Loaded): RememberRecord {
  const record = loaded ?? EMPTY;
  const isWhole =
    record.version === 1 &&
    record.forgotten?.every?.((each) => each?.id) &&
    record.trusts?.every?.((each) => each?.id && each.secret && each.forgetToken && each.agent?.id);
  if (isWhole) return record;
  throw new Error('The stored record is damaged, or from a newer version. Remove it, or update.');
}

/** An app's trusts for one gateway. Each change starts from the store, which other tabs share. */
export class TrustList {
  /** Absent until the store has first answered. */
  record: RememberRecord | undefined;
  onChange: (() => void) | undefined;
  #waiting: Promise<unknown> | undefined;
  #hasWarned = false;

  constructor(readonly store: RememberStore) {}

  /**
   * Loads, and saves what `change` gives. With a store that answers at once it is done at once, so
   * a page that is being left still forgets. A record that cannot be read is never overwritten.
   */
  async update(change: (record: RememberRecord) => RememberRecord | undefined): Promise<void> {
    while (this.#waiting) await this.#waiting;
    let record = EMPTY;
    try {
      const loaded = this.store.load();
      record = checked(loaded instanceof Promise ? await this.#waitFor(loaded) : loaded);
      const changed = change(record);
      record = changed ?? record;
      const saving = changed && this.store.save(changed);
      if (saving instanceof Promise) await this.#waitFor(saving);
    } finally {
      this.record = record;
      this.onChange?.();
    }
  }

  /** Loads, ties the trusts to the user if that is known, and forgets another user's. */
  refresh(user: UserId | undefined): Promise<void> {
    return this.#quietly((record) => {
      if (user === undefined || record.trusts.every((trust) => trust.user === user)) return;
      const kept = without(record, (trust) => !mayKeep(trust.user, user));
      return { ...kept, trusts: kept.trusts.map((trust) => ({ ...trust, user })) };
    });
  }

  forget(isOver: (trust: Trust) => boolean): Promise<void> {
    return this.#quietly((record) =>
      record.trusts.some(isOver) ? without(record, isOver) : undefined,
    );
  }

  markTold(told: ForgottenTrust[]): Promise<void> {
    return this.#quietly((record) => ({
      ...record,
      forgotten: record.forgotten.filter(({ id }) => !told.some((each) => each.id === id)),
    }));
  }

  /** A store that fails costs only the remembering. */
  #quietly(change: Parameters<TrustList['update']>[0]): Promise<void> {
    return this.update(change).catch((error) => {
      if (!this.#hasWarned) console.warn(`[tesseron] No agent is remembered: ${messageOf(error)}`);
      this.#hasWarned = true;
    });
  }

  #waitFor<Value>(work: Promise<Value>): Promise<Value> {
    const settled = work.finally(() => {
      this.#waiting = undefined;
    });
    this.#waiting = settled.catch(() => {});
    return settled;
  }
}

export function without(record: RememberRecord, isOver: (trust: Trust) => boolean): RememberRecord {
  const over = record.trusts.filter(isOver).map(({ id, forgetToken }) => ({ id, forgetToken }));
  return {
    ...record,
    trusts: record.trusts.filter((trust) => !isOver(trust)),
    forgotten: [...record.forgotten, ...over].slice(-MAX_TRUSTS),
  };
}
