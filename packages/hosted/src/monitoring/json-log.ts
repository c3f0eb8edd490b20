import type { LogSink } from '@tesseron/mcp/internal';

const MAX_UNREAD_BYTES = 1 << 20;

export const jsonToStdout: LogSink = (level, message) => {
  // A stdout that nobody reads must not hold on to memory.
  if (process.stdout.writableLength > MAX_UNREAD_BYTES) return;
  process.stdout.write(`${JSON.stringify({ time: new Date().toISOString(), level, message })}\n`);
};
