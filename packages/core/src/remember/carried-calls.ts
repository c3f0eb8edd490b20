import type { Task } from '../helpers/task.js';
import type { Invocation } from '../invocation/invocation.js';
import { TransportClosedError } from '../protocol/errors.js';

/** Longer than the port takes to change hands. */
const CARRY_MS = 5000;

interface Carried {
  invocation: Invocation;
  timer: ReturnType<typeof setTimeout>;
}

/** Calls that go on while the port changes hands, so that one window's exit cuts off no other's. */
export class CarriedCalls {
  readonly #calls = new Map<string, Carried>();

  /** @param window The agent's, once its pairing is remembered. */
  keep(window: string | undefined, running: Set<Task>): void {
    if (!window) return;
    for (const task of running) {
      if (!('caller' in task)) continue;
      const invocation = task as Invocation;
      const key = `${window} ${invocation.caller.invocationId}`;
      const giveUp = (): void => this.#take(key)?.abort(new TransportClosedError());
      this.#calls.set(key, { invocation, timer: setTimeout(giveUp, CARRY_MS) });
      running.delete(task);
    }
  }

  take(window: string | undefined, invocationId: string): Invocation | undefined {
    return this.#take(`${window} ${invocationId}`);
  }

  abortAll(reason: Error): void {
    for (const key of this.#calls.keys()) this.#take(key)?.abort(reason);
  }

  #take(key: string): Invocation | undefined {
    const carried = this.#calls.get(key);
    this.#calls.delete(key);
    clearTimeout(carried?.timer);
    return carried?.invocation;
  }
}
