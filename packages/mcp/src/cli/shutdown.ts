import { messageOf } from '@tesseron/core/internal';
import type { Gateway } from '../gateway.js';
import type { Logger } from '../helpers/log.js';

const LONGEST_GOODBYE_MS = 1000;

/** Makes signals close the gateway and exit. Returns the same, for other reasons to go. */
export function exitOnSignals(gateway: Gateway, log: Logger): (reason: string) => void {
  const exit = (reason: string): void => {
    log.debug(`Exiting: ${reason}.`);
    // Normally the process ends by itself, once the apps have been told.
    setTimeout(() => process.exit(0), LONGEST_GOODBYE_MS).unref();
    void gateway.close();
  };
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
    process.on(signal, () => exit(signal));
  // Other agents' apps may pass through this process, so one lost promise must not end it.
  process.on('unhandledRejection', (error) => log.error(`Unexpected: ${messageOf(error)}`));
  return exit;
}
