import { CancelledError } from '../protocol/errors.js';
import type { WelcomeResult } from '../protocol/wire.js';
import type { Connection } from './connection.js';
import type { ConnectionState } from './state.js';

interface StateSource {
  getState(): ConnectionState;
  subscribe(listener: () => void): () => void;
}

/** Dials, and waits for a welcome or for the connection's end. Until then `signal` ends it. */
export function firstWelcome(
  connection: Connection,
  client: StateSource,
  signal: AbortSignal | undefined,
): Promise<WelcomeResult> {
  const giveUp = (): void => connection.end(signal?.reason || new CancelledError());
  return new Promise((resolve, reject) => {
    const settle = (): void => {
      const { welcome } = client.getState();
      if (connection.endedBy) reject(connection.endedBy);
      else if (welcome) resolve(welcome);
      else return;
      unsubscribe();
      signal?.removeEventListener('abort', giveUp);
    };
    const unsubscribe = client.subscribe(settle);
    signal?.addEventListener('abort', giveUp);
    connection.dialNow();
    settle();
  });
}
