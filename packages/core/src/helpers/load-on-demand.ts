import { HANDSHAKE_TIMEOUT_MS } from '../protocol/constants.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import { messageOf, TesseronError } from '../protocol/errors.js';
import { startTask } from './task.js';

/** Runs an `import()`, which can fail or stall when the page is offline or a deploy has moved it. */
export function loadOnDemand<Module>(
  purpose: string,
  load: () => Promise<Module>,
): Promise<Module> {
  return startTask(HANDSHAKE_TIMEOUT_MS, 'Loading', load).result.catch((error) => {
    throw new TesseronError(
      TesseronErrorCode.InternalError,
      `The code for ${purpose} did not load (${messageOf(error)}). Check the network, and reload the page.`,
    );
  });
}
