/**
 * Carries message objects between an app and its gateway.
 *
 * Little is expected of it: delivery may happen synchronously inside `send`, handlers are never
 * removed, `close` may do nothing, and `onClose` may never fire.
 */
export interface Transport {
  send(message: unknown): void;
  onMessage(handler: (message: unknown) => void): void;
  onClose(handler: (reason?: string) => void): void;
  close(reason?: string): void;
  /** If present, nothing is sent until it resolves. */
  ready?(): Promise<void>;
}
