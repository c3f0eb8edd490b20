import type { ActionDefinition, TesseronClient } from '@tesseron/core';
import { type CallableApp, guarded, REGISTRY, sharedAcrossCopies } from '@tesseron/core/internal';
import { findModelContext, type ModelContext } from './model-context.js';

type Direction = 'expose' | 'import';

const page = sharedAcrossCopies('webmcp', () => ({
  exposedNames: new Map<string, Mirror>(),
  importedActions: new WeakSet<ActionDefinition>(),
  lastTurn: Promise.resolve<unknown>(undefined),
  running: new WeakMap<CallableApp, Map<Direction, { users: Set<object>; stop(): void }>>(),
}));

// Neither direction copies what the other one made, for any client. That is what prevents a loop.
export const exposedNames: Map<string, Mirror> = page.exposedNames;
export const importedActions: WeakSet<ActionDefinition> = page.importedActions;

/** One direction of copying, for one client. */
export interface Mirror {
  /** Makes the copies match the originals. It stops short once the mirror is removed. */
  update(): Promise<void>;
  removeCopies(): void;
}

type MirrorClass = new (
  context: ModelContext,
  registry: CallableApp,
  removed: AbortSignal,
) => Mirror;

/** Mirrors take turns, so that none lists the tools while `exposedNames` is behind the browser. */
export function inTurn(work: () => unknown): void {
  page.lastTurn = page.lastTurn.then(() => guarded(work));
}

function start(Kind: MirrorClass, context: ModelContext, registry: CallableApp): () => void {
  const lifetime = new AbortController();
  const { signal } = lifetime;
  const mirror = new Kind(context, registry, signal);
  let isWaiting = false;
  const schedule = (): void => {
    if (isWaiting) return;
    isWaiting = true;
    inTurn(() => {
      isWaiting = false;
      return signal.aborted || mirror.update();
    });
  };
  // Each direction follows both sides, since a name that one side gives up is free for a copy.
  const unwatch = registry.actions.changed.add(schedule);
  context.addEventListener?.('toolchange', schedule, { signal });
  schedule();
  return () => {
    lifetime.abort();
    unwatch();
    mirror.removeCopies();
  };
}

/** Keeps one mirror in this direction up to date for the client, until its last user removes it. */
export function keepMirrored(
  client: TesseronClient,
  direction: Direction,
  Kind: MirrorClass,
): () => void {
  const context = findModelContext();
  if (!context) return () => {};
  const registry = client[REGISTRY];
  const mirrors = page.running.get(registry) ?? new Map();
  page.running.set(registry, mirrors);
  const shared = mirrors.get(direction) ?? {
    users: new Set(),
    stop: start(Kind, context, registry),
  };
  mirrors.set(direction, shared);

  const remove = (): void => {
    if (!shared.users.delete(remove) || shared.users.size) return;
    mirrors.delete(direction);
    shared.stop();
  };
  shared.users.add(remove);
  return remove;
}
