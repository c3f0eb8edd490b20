import { READ_TIMEOUT_MS } from '../protocol/constants.js';
import { CancelledError, TimeoutError, toTesseronError } from '../protocol/errors.js';

/** Waits for `work`, but no longer than `ms`, nor past the settling of `lifetime`. */
export function within<Value>(
  ms: number,
  what: string,
  work: (signal: AbortSignal) => Value | Promise<Value>,
  lifetime?: Promise<unknown>,
): Promise<Value> {
  const controller = new AbortController();
  const { signal } = controller;
  let timer: ReturnType<typeof setTimeout>;
  return new Promise<Value>((resolve, reject) => {
    const stop = (reason: unknown): void => {
      reject(reason);
      controller.abort(reason);
    };
    timer = setTimeout(() => stop(new TimeoutError(ms, what)), ms);
    lifetime?.then(() => stop(new CancelledError()), stop);
    // Deferred, so that a lifetime that is already over stops it from starting.
    Promise.resolve()
      .then(() => (signal.aborted ? undefined : work(signal)) as Value)
      .then(resolve, reject);
  }).finally(() => clearTimeout(timer));
}

/** Runs a resource reader or prompt handler, which have no signal and may never return. */
export function read<Value>(name: string, reader: () => Promise<Value>): Promise<Value> {
  return within(READ_TIMEOUT_MS, `Reading "${name}"`, reader).catch((error) => {
    throw toTesseronError(error);
  });
}
