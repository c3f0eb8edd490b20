import type {
  InputRequest,
  Notification,
  Progress,
  ProgressToken,
  RequestId,
  Server,
} from '@modelcontextprotocol/server';
import { Emitter, MAX_TIMER_MS } from '@tesseron/core/internal';
import type { Cancellation } from '../helpers/cancellation.js';
import { fireAndForget } from '../helpers/fire-and-forget.js';
import { wellFormed } from '../helpers/well-formed.js';
import type { McpClient } from './clients/client.js';

const SMALLEST_STEP = 0.001;

/** One MCP request that is being served, and the way back to its client. */
export class McpRequest implements Cancellation {
  isCancelled = false;
  /** How long until a call that is still running is handed back. */
  maxWaitMs: number | undefined;
  #progress: Progress | undefined;
  readonly #cancelled = new Emitter();

  constructor(
    readonly server: Server,
    readonly client: McpClient,
    readonly id: RequestId,
    readonly progressToken: ProgressToken | undefined,
  ) {
    this.maxWaitMs = client.limits.maxWaitMs;
  }

  cancel(): void {
    this.isCancelled = true;
    this.#cancelled.emit();
  }

  onCancel(listener: () => void): () => void {
    return this.#cancelled.add(listener);
  }

  notify(notification: Notification): void {
    fireAndForget(
      this.server.notification(wellFormed(notification), { relatedRequestId: this.id }),
    );
  }

  /** Progress must strictly increase, so a value that would not is raised a little. */
  reportProgress(update: Progress & { _meta?: object }): void {
    const { progressToken } = this;
    if (progressToken === undefined) return;
    const last = this.#progress?.progress ?? -Infinity;
    const progress = update.progress > last ? update.progress : last + SMALLEST_STEP;
    const total = update.total && Math.max(update.total, progress);
    this.#progress = { progress, total, message: update.message };
    const params = { ...update, ...this.#progress, progressToken } as Notification['params'];
    this.notify({ method: 'notifications/progress', params });
  }

  /** Repeats the last progress, for a client that gives up on silence. */
  heartbeat(): void {
    this.reportProgress(this.#progress ?? { progress: 0, message: 'Still working' });
  }

  /** Puts a question to a client before 2026-07-28. */
  ask(question: InputRequest, signal: AbortSignal): Promise<unknown> {
    // The SDK's own timeout would cut off a person who is filling in a form.
    const options = { relatedRequestId: this.id, signal, timeout: MAX_TIMER_MS };
    return this.server.request(question, options);
  }
}
