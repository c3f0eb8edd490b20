import { onTestFinished } from 'vitest';
import { TesseronClient } from '../client.js';
import type { Transport } from '../rpc/transport.js';

// biome-ignore lint/suspicious/noExplicitAny: messages are whatever the client sent
type Message = any;

export const WELCOME = {
  sessionId: 's1',
  protocolVersion: '1.0.0',
  capabilities: { streaming: true, subscriptions: true, sampling: true, elicitation: true },
  agent: { id: 'pending', name: 'Awaiting agent' },
  claimCode: 'ABCD-23',
};

/** The least that a transport may be: it delivers inside `send`, and `close` tells nobody. */
export class FakeGateway implements Transport {
  readonly sent: Message[] = [];
  closed = false;
  #deliver: (message: unknown) => void = () => {};
  #onClose: (reason?: string) => void = () => {};
  #waiting = new Map<string, (response: Message) => void>();

  /** Each answer is `{ result }` or `{ error }`. A method with none gets no reply. */
  constructor(readonly answers: Record<string, object | undefined> = {}) {
    this.answers = { 'tesseron/hello': { result: WELCOME }, ...answers };
  }

  send(message: Message): void {
    this.sent.push(message);
    const answer = this.answers[message.method];
    if (answer) this.deliver({ id: message.id, ...answer });
    if (!message.method) this.#waiting.get(message.id)?.(message);
  }

  onMessage(handler: (message: unknown) => void): void {
    this.#deliver = handler;
  }

  onClose(handler: (reason?: string) => void): void {
    this.#onClose = handler;
  }

  close(): void {
    this.closed = true;
  }

  drop(reason?: string): void {
    this.#onClose(reason);
  }

  deliver(message: object): void {
    this.#deliver({ jsonrpc: '2.0', ...message });
  }

  request(method: string, params?: object): Promise<Message> {
    const id = `g${this.#waiting.size}`;
    return new Promise((resolve) => {
      this.#waiting.set(id, resolve);
      this.deliver({ id, method, params });
    });
  }

  invoke(name: string, input: unknown = {}, invocationId = 'i1'): Promise<Message> {
    return this.request('actions/invoke', { name, input, invocationId });
  }

  paramsOf(method: string): Message[] {
    return this.sent.filter((message) => message.method === method).map(({ params }) => params);
  }
}

export function newClient(): TesseronClient {
  const client = new TesseronClient().app({ id: 'shop', name: 'Shop' });
  onTestFinished(() => client.disconnect());
  return client;
}

export const never = (): Promise<never> => new Promise(() => {});
