import type { TesseronClient } from '@tesseron/web';
import { type ConnectElement, defineConnectElement, type MountOptions } from '@tesseron/web/ui';
import {
  type CSSProperties,
  createElement,
  type ReactElement,
  useCallback,
  useEffect,
  useState,
} from 'react';
import { useClient } from './provider.js';
import { useUserToken } from './use-user-token.js';

export interface ConnectButtonProps extends Omit<MountOptions, 'container' | 'position'> {
  client?: TesseronClient;
  /** The corner to float in. Without it, the control stays where it is rendered. */
  position?: MountOptions['position'];
  className?: string;
  style?: CSSProperties;
}

/**
 * The connect control: the claim code, what the agent is doing, and its questions.
 *
 * @example
 * <ConnectButton position="bottom-right" remember />
 */
export function ConnectButton(props: ConnectButtonProps): ReactElement | null {
  const { client: given, labels, manual, launcher, remember, className, ...rest } = props;
  const { userToken: latestToken, ...attributes } = rest;
  const userToken = useUserToken(latestToken);
  const client = useClient(given);
  // Through a ref, because React 18 would turn these into attributes.
  const ref = useCallback(
    (element: ConnectElement | null): void => {
      if (!element) return;
      Object.assign(element, { client, labels, userToken });
      defineConnectElement();
    },
    [client, labels, userToken],
  );
  // The element dials by itself, so it waits until any `useConnection` has named its gateway.
  const [effectsHaveRun, setEffectsHaveRun] = useState(false);
  useEffect(() => setEffectsHaveRun(true), []);
  if (!effectsHaveRun) return null;

  return createElement('tesseron-connect', {
    ...attributes,
    ref,
    class: className,
    manual: manual ? '' : undefined,
    launcher: launcher ? '' : undefined,
    remember: remember ? '' : undefined,
  });
}
