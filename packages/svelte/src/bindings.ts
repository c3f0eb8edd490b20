import {
  ActionBinding,
  ConnectionHold,
  IDLE_STATE,
  type LiveField,
  type ActionOptions as PlainActionOptions,
  type ConnectionOptions as PlainConnectionOptions,
  type ResourceOptions as PlainResourceOptions,
  ResourceBinding,
  readLiveFields,
} from '@tesseron/core/internal';
import type { ConnectionState, ResourceReader, TesseronClient } from '@tesseron/web';
import { flushSync, onMount } from 'svelte';
import { fromStore, toStore, writable } from 'svelte/store';
import { contextClient } from './context.js';

type MaybeGetter<Value> = Value | (() => Value);

type Live<Options> = {
  [Key in keyof Options]: Key extends LiveField ? MaybeGetter<Options[Key]> : Options[Key];
};

export type ActionOptions<Input = unknown, Output = unknown> = Live<
  PlainActionOptions<Input, Output>
>;
export type ResourceOptions<Value = unknown> = Live<PlainResourceOptions<Value>>;
export type ConnectionOptions = Live<PlainConnectionOptions>;

function read<Value>(source: MaybeGetter<Value>): Value {
  return typeof source === 'function' ? (source as () => Value)() : source;
}

/** `$effect` without the compiler: runs on mount, and again when the state that it read changes. */
function track(effect: () => void): void {
  onMount(() => toStore(effect).subscribe(() => {}));
}

/** Not `tick()`, which in async mode waits for a frame or a timer. Hidden tabs hold back both. */
async function rendered(): Promise<void> {
  await Promise.resolve();
  flushSync();
}

/**
 * Offers an action while the component is mounted. The agent gets the result after Svelte has
 * rendered the handler's changes.
 *
 * @example
 * useAction('addTodo', {
 *   input: z.object({ title: z.string() }),
 *   handler: ({ title }) => todos.push(title),
 * });
 */
export function useAction<Input = unknown, Output = unknown>(
  name: MaybeGetter<string>,
  options: MaybeGetter<ActionOptions<Input, Output>>,
  client: TesseronClient = contextClient(),
): void {
  const binding = new ActionBinding<Input, Output>(client, rendered);
  track(() => binding.update(read(name), readLiveFields(read(options), read)));
  onMount(() => binding.mount());
}

/**
 * Offers a resource while the component is mounted. A function is short for `{ read }`.
 *
 * @example
 * useResource('todos', { description: 'The open todos', value: () => todos });
 */
export function useResource<Value = unknown>(
  name: MaybeGetter<string>,
  source: ResourceOptions<Value> | ResourceReader<Value>,
  client: TesseronClient = contextClient(),
): void {
  const binding = new ResourceBinding<Value>(client);
  const options = typeof source === 'function' ? { read: source } : source;
  track(() => binding.update(read(name), readLiveFields(options, read)));
  onMount(() => binding.mount());
}

/**
 * Connects, keeps reconnecting, and returns the state. All components share one connection.
 *
 * @example
 * const connection = useConnection();
 * const claimCode = $derived(connection.current.claimCode);
 */
export function useConnection(
  options: MaybeGetter<ConnectionOptions> = {},
  client: TesseronClient = contextClient(),
): { readonly current: ConnectionState } {
  const state = writable(IDLE_STATE);
  const hold = new ConnectionHold(client);
  track(() => hold.update(readLiveFields(read(options), read)));
  onMount(() => {
    state.set(client.getState());
    const unsubscribe = client.subscribe(() => state.set(client.getState()));
    return () => {
      unsubscribe();
      hold.release();
    };
  });
  return fromStore({ subscribe: state.subscribe });
}
