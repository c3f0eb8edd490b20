import { EventEmitter } from 'node:events';
import { queryObjects, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** What a process holds that would outlive its work if something leaked. */
export type Census = Record<'timers' | 'handles' | 'listeners', number>;

setFlagsFromString('--expose-gc');
const collect: () => void = runInNewContext('gc');

export function heapAfterCollection(): number {
  // Twice, because the first frees buffers only as it ends.
  collect();
  collect();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

export function takeCensus(): Census {
  const sample = setTimeout(() => {});
  clearTimeout(sample);
  // From the heap, because Node's own list leaves out timers that do not keep the process alive.
  const timers = queryObjects(sample.constructor, { format: 'summary' });
  const handles = (process as unknown as { _getActiveHandles(): unknown[] })._getActiveHandles();
  const listeners = [process, ...handles]
    .filter((each) => each instanceof EventEmitter)
    .flatMap((emitter) => emitter.eventNames().flatMap((event) => emitter.listeners(event)));
  return {
    timers: timers.filter((timer) => timer.includes('_destroyed: false')).length,
    handles: handles.length,
    listeners: listeners.length,
  };
}
