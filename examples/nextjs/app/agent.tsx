'use client';

import { ConnectButton, tesseron } from '@tesseron/react';
import { type ReactElement, useEffect } from 'react';

tesseron.app({ id: 'notes', name: 'Notes' });

/** In the root layout, so that it runs on every page, the signed-out ones too. */
export function Agent({ user }: { user: string | null }): ReactElement | null {
  // A sign-out ends the pairing, so that the next user never gets this one's agent.
  useEffect(() => tesseron.setUser(user), [user]);

  if (!user) return null;
  return (
    <ConnectButton position="bottom-right" remember url={process.env.NEXT_PUBLIC_TESSERON_URL} />
  );
}
