// Stands in for `AbortController` in the bundled CLI. The MCP SDK makes one for every request, and
// Node's signal is a transferable `EventTarget` that costs about a tenth of a call's time. Nothing
// in the bundle needs more of a signal than this.

class Signal {
  aborted = false;
  reason: unknown;
  listeners: readonly (() => void)[] = [];

  addEventListener(_type: 'abort', listener: () => void): void {
    if (!this.listeners.includes(listener)) this.listeners = [...this.listeners, listener];
  }

  removeEventListener(_type: 'abort', listener: () => void): void {
    this.listeners = this.listeners.filter((other) => other !== listener);
  }

  throwIfAborted(): void {
    if (this.aborted) throw this.reason;
  }
}

export class AbortController {
  readonly signal = new Signal();

  abort(reason: unknown = new DOMException('This operation was aborted', 'AbortError')): void {
    const { signal } = this;
    if (signal.aborted) return;
    signal.aborted = true;
    signal.reason = reason;
    for (const listener of signal.listeners) {
      if (signal.listeners.includes(listener)) listener();
    }
    signal.listeners = [];
  }
}
