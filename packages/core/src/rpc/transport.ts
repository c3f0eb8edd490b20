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

/** One of our own, which is spared writing a message as JSON a second time. */
export interface TextTransport extends Transport {
  readonly takesText: true;
  send(message: unknown, text?: string): void;
}

export const takesText = (transport: Transport): transport is TextTransport =>
  'takesText' in transport;
