import type { Writable } from 'node:stream';

const written = new Set<Writable>();

/**
 * Call it before each write. A tick's first write goes out at once, for latency. The rest are held
 * until the work now under way is done, so that a burst costs one more system call.
 */
export function corkForTick(stream: Writable): void {
  if (!written.has(stream)) {
    if (written.add(stream).size === 1) process.nextTick(uncorkAll);
  } else if (!stream.writableCorked) {
    stream.cork();
  }
}

function uncorkAll(): void {
  const streams = [...written];
  written.clear();
  for (const stream of streams) stream.uncork();
}
