import { READ_TIMEOUT_MS } from '../protocol/constants.js';
import { TimeoutError, toTesseronError } from '../protocol/errors.js';

/** Runs a resource reader or prompt handler, which have no signal and may never return. */
export async function withReadDeadline<Value>(
  name: string,
  read: () => Promise<Value>,
): Promise<Value> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const expired = new Promise<never>((_, reject) => {
    const expire = (): void => reject(new TimeoutError(READ_TIMEOUT_MS, `Reading "${name}"`));
    timer = setTimeout(expire, READ_TIMEOUT_MS);
  });
  try {
    return await Promise.race([read(), expired]);
  } catch (error) {
    throw toTesseronError(error);
  } finally {
    clearTimeout(timer);
  }
}
