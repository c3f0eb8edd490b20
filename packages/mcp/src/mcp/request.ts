import type {
  InputRequest,
  Notification,
  ProgressToken,
  RequestId,
  Server,
} from '@modelcontextprotocol/server';
import { Emitter, MAX_TIMER_MS } from '@tesseron/core/internal';
import type { Cancellation } from '../helpers/cancellation.js';
import { fireAndForget } from '../helpers/fire-and-forget.js';
import type { McpClient } from './clients/client.js';

/** One MCP request that is being served, and the way back to its client. */
export class McpRequest implements Cancellation {
  isCancelled = false;
  readonly #cancelled = new Emitter();

  constructor(
    readonly server: Server,
    readonly client: McpClient,
    readonly id: RequestId,
    readonly progressToken: ProgressToken | undefined,
  ) {}

  cancel(): void {
    this.isCancelled = true;
    this.#cancelled.emit();
  }

  onCancel(listener: () => void): () => void {
    return this.#cancelled.add(listener);
  }

  notify(notification: Notification): void {
    fireAndForget(this.server.notification(notification, { relatedRequestId: this.id }));
  }

  /** Puts a question to a client before 2026-07-28. */
  ask(question: InputRequest, signal: AbortSignal): Promise<unknown> {
    // The SDK's own timeout would cut off a person who is filling in a form.
    const options = { relatedRequestId: this.id, signal, timeout: MAX_TIMER_MS };
    return this.server.request(question, options);
  }
}
