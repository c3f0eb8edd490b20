import type { TesseronClient, UserTokenSource } from '@tesseron/core';
import { invalidParams } from '@tesseron/core/internal';
import { type AskMode, defineConnectElement } from './element.js';
import type { ConnectLabels } from './labels.js';

export interface MountOptions {
  /** The element to put the control in. Without one, it floats in a corner. */
  container?: ParentNode;
  /** The corner to float in. The default is `bottom-right`. */
  position?: 'top-left' | 'top-right' | 'bottom-left' | 'bottom-right';
  /** The gateway to dial, unless the app has dialled one itself. */
  url?: string;
  /** When questions appear in the page. By default, only if the agent's client cannot ask. */
  ask?: AskMode;
  /** Wait for a click before dialling, on a local origin too. */
  manual?: boolean;
  /** Show only a small button, and dial nothing, until the person opens it. */
  launcher?: boolean;
  /** After one code, the agent needs no other. Without it, the person is offered that. */
  remember?: boolean;
  /** For a hosted gateway: gives the signed-in user's JWT, or nothing for a visitor. */
  userToken?: UserTokenSource | undefined;
  labels?: Partial<ConnectLabels>;
}

/**
 * Puts the connect control on the page. Returns its remover, which leaves the connection open.
 *
 * @example
 * tesseron.app({ id: 'notes', name: 'Notes' });
 * const unmount = mountConnect(tesseron, { position: 'bottom-left' });
 */
export function mountConnect(client?: TesseronClient, options: MountOptions = {}): () => void {
  if (!globalThis.customElements) return () => {};
  const { container, url, ask, manual, launcher, remember, userToken, labels } = options;
  const { position = container ? undefined : 'bottom-right' } = options;
  if (container !== undefined && !container?.append) {
    throw invalidParams('The container must be an element. Check that it is on the page already.');
  }

  defineConnectElement();
  const element = document.createElement('tesseron-connect');
  element.client = client;
  element.labels = labels;
  element.userToken = userToken;
  element.toggleAttribute('manual', !!manual);
  element.toggleAttribute('launcher', !!launcher);
  element.toggleAttribute('remember', !!remember);
  for (const [name, value] of Object.entries({ position, url, ask })) {
    if (value) element.setAttribute(name, value);
  }
  (container ?? document.body ?? document.documentElement).append(element);
  return () => element.remove();
}
