import type { Logger } from '@tesseron/mcp/internal';

const MAX_WARNINGS = 200;
const FORGET_AFTER_MS = 3_600_000;

/**
 * The log for what users cause. Thousands of users meet the same fault of one app, and
 * any of them can make up others, so each warning is given once an hour, and only so many.
 */
export function sparing(log: Logger): Logger {
  const given = new Set<string>();
  let forgetAt = 0;
  const warn = (message: string): void => {
    if (performance.now() > forgetAt) {
      given.clear();
      forgetAt = performance.now() + FORGET_AFTER_MS;
    }
    const key = message.slice(0, 1000);
    if (given.has(key) || given.size >= MAX_WARNINGS) return;
    given.add(key);
    log.warn(message);
  };
  return { ...log, info: log.debug, warn };
}
