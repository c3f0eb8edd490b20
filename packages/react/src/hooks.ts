import {
  ActionBinding,
  type ActionOptions,
  type Binding,
  ConnectionHold,
  type ConnectionOptions,
  IDLE_STATE,
  ResourceBinding,
  type ResourceOptions,
} from '@tesseron/core/internal';
import type { ConnectionState, ResourceReader, TesseronClient } from '@tesseron/web';
import { useCallback, useEffect, useInsertionEffect, useMemo, useSyncExternalStore } from 'react';
import { useClient } from './provider.js';
import { useCommitted } from './use-committed.js';
import { useUserToken } from './use-user-token.js';

function useBinding<Options extends object, Definition extends { name: string }>(
  binding: Binding<Options, Definition>,
  name: string,
  options: Options,
): void {
  // During the commit, so that no call can run the handler of a render that has been replaced.
  useInsertionEffect(() => binding.update(name, options));
  // Not a layout effect, which React would undo whenever Suspense shows a fallback.
  useEffect(() => binding.mount(), [binding]);
}

/**
 * Offers an action while the component is mounted. The agent gets the result after React has
 * committed the handler's updates.
 *
 * @example
 * useAction('addTodo', {
 *   input: z.object({ title: z.string() }),
 *   handler: ({ title }) => setTodos([...todos, title]),
 * });
 */
export function useAction<Input = unknown, Output = unknown>(
  name: string,
  options: ActionOptions<Input, Output>,
  client?: TesseronClient,
): void {
  const owner = useClient(client);
  const committed = useCommitted();
  const binding = useMemo(
    () => new ActionBinding<Input, Output>(owner, committed),
    [owner, committed],
  );
  useBinding(binding, name, options);
}

/**
 * Offers a resource while the component is mounted. A function is short for `{ read }`.
 *
 * @example
 * useResource('todos', { description: 'The open todos', value: todos });
 */
export function useResource<Value = unknown>(
  name: string,
  source: ResourceOptions<Value> | ResourceReader<Value>,
  client?: TesseronClient,
): void {
  const owner = useClient(client);
  const binding = useMemo(() => new ResourceBinding<Value>(owner, { immutable: true }), [owner]);
  useBinding(binding, name, typeof source === 'function' ? { read: source } : source);
}

/**
 * Connects, keeps reconnecting, and returns the state. All components share one connection.
 *
 * @example
 * const { claimCode, agent } = useConnection();
 */
export function useConnection(
  { url, enabled, remember, userToken }: ConnectionOptions = {},
  client?: TesseronClient,
): ConnectionState {
  const owner = useClient(client);
  const token = useUserToken(userToken);
  // A store may be a new object at each render, so only whether there is one counts.
  useEffect(() => {
    const hold = new ConnectionHold(owner);
    hold.update({ url, enabled, remember, userToken: token });
    return () => hold.release();
  }, [owner, url, enabled, !remember, token]);
  return useSyncExternalStore(
    useCallback((onChange: () => void) => owner.subscribe(onChange), [owner]),
    () => owner.getState(),
    () => IDLE_STATE,
  );
}
