import type { LoggingLevel } from '@modelcontextprotocol/server';

const LEVELS: LoggingLevel[] = [
  'debug',
  'info',
  'notice',
  'warning',
  'error',
  'critical',
  'alert',
  'emergency',
];

/** Whether a client that set `threshold` gets a log of that level. */
export const isWanted = (level: LoggingLevel, threshold: LoggingLevel | undefined): boolean =>
  threshold !== undefined && LEVELS.indexOf(level) >= LEVELS.indexOf(threshold);
