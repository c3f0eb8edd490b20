import { type TesseronClient, tesseron } from '@tesseron/web';
import { getCurrentInstance, hasInjectionContext, type InjectionKey, inject, provide } from 'vue';

const CLIENT: InjectionKey<TesseronClient> = Symbol.for('tesseron.vue.client');

/** `inject` sees only ancestors, but a component expects the client that it provided itself. */
const OWN_CLIENT = Symbol.for('tesseron.vue.ownClient');

/**
 * Gives this component and those below it a client other than the ready one.
 *
 * @example
 * provideTesseron(new WebTesseronClient().app({ id: 'notes', name: 'Notes' }));
 */
export function provideTesseron(client: TesseronClient): void {
  provide(CLIENT, client);
  const component = getCurrentInstance();
  if (component) Reflect.set(component, OWN_CLIENT, client);
}

export function injectClient(): TesseronClient {
  const component = getCurrentInstance();
  const own: TesseronClient | undefined = component && Reflect.get(component, OWN_CLIENT);
  return own ?? (hasInjectionContext() ? inject(CLIENT, tesseron) : tesseron);
}
