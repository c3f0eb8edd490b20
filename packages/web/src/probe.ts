import { watchPolicy } from './policy-violations.js';

// Firefox delays a WebSocket for each one that failed before it, by up to a minute, and forgets them
// after a minute with none. It keeps no such count for fetch, so a socket waits until fetch gets through.

/** A socket is still tried this often, in case only fetch is kept from the gateway. */
const SOCKET_EVERY_MS = 90_000;
const PROBE_TIMEOUT_MS = 2000;

/** The last failure of a socket, for each URL that has not opened since. */
const failures = new Map<string, { at: number; error: Error }>();
let isFetchForbidden = false;

export function noteOutcome(url: string, error?: Error): void {
  if (error) failures.set(url, { at: Date.now(), error });
  else failures.delete(url);
}

async function reach(url: string, error: Error): Promise<void> {
  const violatesPolicy = watchPolicy(url);
  const signal = AbortSignal.timeout(PROBE_TIMEOUT_MS);
  const isRefused = await fetch(url, { method: 'HEAD', mode: 'no-cors', signal }).then(
    () => false,
    () => !signal.aborted,
  );
  if (await violatesPolicy()) isFetchForbidden = true;
  else if (isRefused) throw error;
}

/** Rejects with the last socket's error while nothing listens at the URL. */
export function probe(url: string): Promise<void> | undefined {
  const failure = failures.get(url);
  if (!failure || isFetchForbidden || Date.now() - failure.at > SOCKET_EVERY_MS) return undefined;
  if (!/Firefox\//.test(globalThis.navigator?.userAgent)) return undefined;
  return reach(url.replace(/^ws/, 'http'), failure.error);
}
