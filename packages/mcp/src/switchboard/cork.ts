import type { Writable } from 'node:stream';

/** Holds writes until the work now under way is done, so that a burst costs one system call. */
export function corkForTick(stream: Writable): void {
  if (stream.writableCorked) return;
  stream.cork();
  process.nextTick(uncork, stream);
}

function uncork(stream: Writable): void {
  stream.uncork();
}
