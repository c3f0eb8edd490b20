import { startTransition, useEffect, useState } from 'react';

interface Host {
  setImmediate?: (callback: () => void) => unknown;
  IS_REACT_ACT_ENVIRONMENT?: boolean;
}

const host = globalThis as Host;
// Taken early, as React does, so that fake timers in a test do not stop it.
const { setImmediate } = host;
const { setTimeout } = globalThis;

/** React takes a task to render, one to run effects, and more if those set state. */
const TASKS_TO_RENDER = 6;

/** Queues behind React's own tasks. Hidden tabs slow timers and stop frames, but not these. */
function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    if (setImmediate) return void setImmediate(resolve);
    // Jest's jsdom has neither, and there React uses a timer too.
    if (typeof MessageChannel === 'undefined') return void setTimeout(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}

/** Learns that React has committed everything before now, by rendering a marker after it. */
class CommitWatcher {
  /** Set while the component is mounted. */
  #setMarker: ((marker: number) => void) | undefined;
  #lastMarker = 0;
  readonly #waiters = new Map<number, () => void>();

  attach(setMarker: (marker: number) => void): () => void {
    this.#setMarker = setMarker;
    return () => {
      this.#setMarker = undefined;
      this.reached(this.#lastMarker);
    };
  }

  reached(committed: number): void {
    for (const [marker, resolve] of this.#waiters) {
      if (marker > committed) return;
      this.#waiters.delete(marker);
      resolve();
    }
  }

  readonly committed = async (): Promise<void> => {
    // Inside a test's act(), React commits nothing until the call that is waiting here returns.
    const canRender = !host.IS_REACT_ACT_ENVIRONMENT;
    const setMarker = this.#setMarker;
    if (canRender && setMarker) {
      const marker = ++this.#lastMarker;
      await new Promise<void>((resolve) => {
        this.#waiters.set(marker, resolve);
        setMarker(marker);
      });
      if (this.#setMarker) return;
    }
    // With no component to render a marker, all that is left is to let React's queue run.
    for (let task = 0; task < TASKS_TO_RENDER; task++) await nextTask();
  };
}

/** A stable function that resolves once React has committed the updates made before its call. */
export function useCommitted(): () => Promise<void> {
  const [watcher] = useState(() => new CommitWatcher());
  // One marker commits with the urgent updates. The other commits with the transitions, which is
  // also after any state that effects have set.
  const [urgent, setUrgent] = useState(0);
  const [deferred, setDeferred] = useState(0);
  useEffect(
    () =>
      watcher.attach((marker) => {
        setUrgent(marker);
        startTransition(() => setDeferred(marker));
      }),
    [watcher],
  );
  useEffect(() => watcher.reached(Math.min(urgent, deferred)), [watcher, urgent, deferred]);
  return watcher.committed;
}
