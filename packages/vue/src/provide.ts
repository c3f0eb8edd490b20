import { type TesseronClient, tesseron } from '@tesseron/web';
import { getCurrentInstance, hasInjectionContext, type InjectionKey, inject, provide } from 'vue';

const CLIENT: InjectionKey<TesseronClient> = Symbol('tesseron');

/** `inject` sees only ancestors, but a component expects the client that it provided itself. */
const ownClients = new WeakMap<object, TesseronClient>();

/**
 * Gives this component and those below it a client other than the ready one.
 *
 * @example
 * provideTesseron(new WebTesseronClient().app({ id: 'notes', name: 'Notes' }));
 */
export function provideTesseron(client: TesseronClient): void {
  provide(CLIENT, client);
  const component = getCurrentInstance();
  if (component) ownClients.set(component, client);
}

export function injectClient(): TesseronClient {
  const component = getCurrentInstance();
  const own = component && ownClients.get(component);
  return own ?? (hasInjectionContext() ? inject(CLIENT, tesseron) : tesseron);
}
