import { type TesseronClient, tesseron } from '@tesseron/web';
import { getContext, setContext } from 'svelte';

const CLIENT = Symbol.for('tesseron.svelte.client');

/**
 * Gives this component and those below it a client other than the ready one.
 *
 * @example
 * provideTesseron(new WebTesseronClient().app({ id: 'notes', name: 'Notes' }));
 */
export function provideTesseron(client: TesseronClient): void {
  setContext(CLIENT, client);
}

export function contextClient(): TesseronClient {
  return getContext<TesseronClient | undefined>(CLIENT) ?? tesseron;
}
