import type { Emitter } from '@tesseron/core/internal';

/** Resolves when `done()` holds, checking each time `changed` fires, or after `ms` at the latest. */
export function until(changed: Emitter, done: () => unknown, ms: number): Promise<void> {
  if (ms <= 0 || done()) return Promise.resolve();
  return new Promise((resolve) => {
    const finish = (): void => {
      clearTimeout(timer);
      unwatch();
      resolve();
    };
    const timer = setTimeout(finish, ms).unref();
    const unwatch = changed.add(() => done() && finish());
  });
}
