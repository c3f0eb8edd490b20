import { READ_TIMEOUT_MS } from '../protocol/constants.js';
import { CancelledError, TimeoutError, toTesseronError } from '../protocol/errors.js';
import { host } from './host.js';

/** Work that may never return, and so has a clock: a call, a read or a question. */
export interface Task<Value = unknown> {
  /** Settles at once on abort or timeout, whatever the work does. */
  readonly result: Promise<Value>;
  settled?: boolean;
  /** Why it was aborted, if it was. */
  endedBy?: Error;
  signal(): AbortSignal;
  abort(reason?: Error): void;
  /** The clock runs only while nobody is being asked. */
  asking(change: 1 | -1): void;
}

function timedOut(ms: number, what: string): TimeoutError {
  const error = new TimeoutError(ms, what);
  if (host.document?.hidden) {
    error.message +=
      ' The tab is hidden, which stops animation frames and slows timers: ask the user to bring it forward.';
  }
  return error;
}

/** Starts `work` in a microtask, so that the caller can record the task before any app code runs. */
export function startTask<Value>(
  timeoutMs: number,
  what: string,
  work: () => Promise<Value>,
): Task<Value> {
  let remainingMs = timeoutMs;
  let deadline = 0;
  let questions = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  // Made on first use, because it is costly and most work never looks.
  let controller: AbortController | undefined;
  let fail: (error: unknown) => void;

  const startClock = (): void => {
    deadline = Date.now() + remainingMs;
    timer = setTimeout(() => task.abort(timedOut(timeoutMs, what)), remainingMs);
  };

  const task: Task<Value> = {
    result: new Promise<Value>((resolve, reject) => {
      fail = (error) => reject(toTesseronError(error));
      void Promise.resolve().then((): unknown => task.endedBy ?? work().then(resolve, fail));
    }).finally(() => {
      task.settled = true;
      clearTimeout(timer);
    }),
    signal() {
      controller ??= new AbortController();
      if (task.endedBy) controller.abort(task.endedBy);
      return controller.signal;
    },
    abort(reason = new CancelledError()) {
      if (task.settled) return;
      task.endedBy ??= reason;
      fail(reason);
      controller?.abort(reason);
    },
    asking(change) {
      if (!questions) remainingMs = deadline - Date.now();
      questions += change;
      clearTimeout(timer);
      if (!questions && !task.settled) startClock();
    },
  };
  startClock();
  return task;
}

/** The task's result, to answer the gateway with. Until then it is in `running`, to be aborted. */
export function resultOf<Value>(running: Set<Task>, task: Task<Value>): Promise<Value> {
  running.add(task);
  return task.result.finally(() => running.delete(task));
}

/** Runs a resource reader or a prompt handler. */
export function read<Value>(
  name: string,
  running: Set<Task>,
  reader: () => Promise<Value>,
): Promise<Value> {
  return resultOf(running, startTask(READ_TIMEOUT_MS, `Reading "${name}"`, reader));
}
