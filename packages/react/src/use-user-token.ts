import type { UserTokenSource } from '@tesseron/web';
import { useCallback, useInsertionEffect, useRef } from 'react';

/** One function for the component's life, which calls the latest, so that it can be written inline. */
export function useUserToken(userToken: UserTokenSource | undefined): UserTokenSource | undefined {
  const latest = useRef(userToken);
  useInsertionEffect(() => {
    latest.current = userToken;
  });
  const stable = useCallback(() => latest.current?.(), []);
  return userToken && stable;
}
