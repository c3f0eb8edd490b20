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
import {
  type MaybeRef,
  type MaybeRefOrGetter,
  nextTick,
  onScopeDispose,
  type Ref,
  shallowRef,
  toValue,
  unref,
  watchEffect,
} from 'vue';
import { injectClient } from './provide.js';
import { whileActive } from './while-active.js';

type Live<Options> = {
  [Key in keyof Options]: Key extends LiveField ? MaybeRefOrGetter<Options[Key]> : Options[Key];
};

export type ActionOptions<Input = unknown, Output = unknown> = Live<
  PlainActionOptions<Input, Output>
>;
export type ResourceOptions<Value = unknown> = Live<PlainResourceOptions<Value>>;
export type ConnectionOptions = Live<PlainConnectionOptions>;

/**
 * Offers an action while the component is active. The agent gets the result after Vue has
 * rendered the handler's changes.
 *
 * @example
 * useAction('addTodo', {
 *   input: z.object({ title: z.string() }),
 *   handler: ({ title }) => todos.value.push(title),
 * });
 */
export function useAction<Input = unknown, Output = unknown>(
  name: MaybeRefOrGetter<string>,
  options: MaybeRefOrGetter<ActionOptions<Input, Output>>,
  client: TesseronClient = injectClient(),
): void {
  const binding = new ActionBinding<Input, Output>(client, () => nextTick());
  whileActive(() => {
    watchEffect(() => binding.update(toValue(name), readLiveFields(toValue(options), toValue)));
    onScopeDispose(binding.mount());
  });
}

/**
 * Offers a resource while the component is active. A function is short for `{ read }`.
 *
 * @example
 * useResource('todos', { description: 'The open todos', value: todos });
 */
export function useResource<Value = unknown>(
  name: MaybeRefOrGetter<string>,
  source: MaybeRef<ResourceOptions<Value>> | ResourceReader<Value>,
  client: TesseronClient = injectClient(),
): void {
  const binding = new ResourceBinding<Value>(client);
  const options = typeof source === 'function' ? { read: source } : source;
  whileActive(() => {
    watchEffect(() =>
      binding.update(toValue(name), readLiveFields(unref<object>(options), toValue)),
    );
    onScopeDispose(binding.mount());
  });
}

/**
 * Connects, keeps reconnecting, and returns the state. All components share one connection.
 *
 * @example
 * const connection = useConnection();
 * const claimCode = computed(() => connection.value.claimCode);
 */
export function useConnection(
  options: MaybeRefOrGetter<ConnectionOptions> = {},
  client: TesseronClient = injectClient(),
): Readonly<Ref<ConnectionState>> {
  const hold = new ConnectionHold(client);
  const state = shallowRef(IDLE_STATE);
  const refresh = (): void => {
    state.value = client.getState();
  };
  whileActive(() => {
    refresh();
    onScopeDispose(client.subscribe(refresh));
    watchEffect(() => hold.update(readLiveFields(toValue(options), toValue)));
    onScopeDispose(() => hold.release());
  });
  return state;
}
