import type { Settings } from '../settings/table.js';

const LEVELS = ['debug', 'info', 'warn', 'error'] as const;
const MAX_LINE = 1000;

export type LogLevel = (typeof LEVELS)[number];
export type LogSink = (level: LogLevel, message: string) => void;
export type Logger = Record<LogLevel, (message: string) => void>;

/** One bounded line, in which text from an app or agent can neither start a line nor steer a terminal. */
export function printable(text: string): string {
  const shown = text.length > MAX_LINE ? `${text.slice(0, MAX_LINE)}…` : text;
  return shown.replace(
    /[\p{Cc}\p{Cf}\u2028\u2029]/gu,
    (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`,
  );
}

const toStderr: LogSink = (level, message) => {
  // A stderr that nobody reads must not hold on to memory.
  if (process.stderr.writableLength < 1 << 20) {
    process.stderr.write(`[tesseron] ${level}: ${message}\n`);
  }
};

export function createLogger(threshold: Settings['logLevel'], sink: LogSink = toStderr): Logger {
  const shown = threshold === 'silent' ? [] : LEVELS.slice(LEVELS.indexOf(threshold));
  const at = (level: LogLevel): Logger[LogLevel] =>
    shown.includes(level) ? (message) => sink(level, printable(message)) : () => {};
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}
