import type { Transport } from '@tesseron/core';
import { expect, test } from 'vitest';
import type { WebSocket } from 'ws';
import { freePort } from './ports.js';
import { startSocketServer } from './socket-server.js';

function record(transport: Transport): { messages: unknown[]; closes: (string | undefined)[] } {
  const messages: unknown[] = [];
  const closes: (string | undefined)[] = [];
  transport.onMessage((message) => messages.push(message));
  transport.onClose((reason) => closes.push(reason));
  return { messages, closes };
}

/** What every transport that Tesseron ships must do. `link` gives it, open, and its far end. */
export function transportContract(link: () => Promise<[Transport, Transport]>): void {
  test('carries messages both ways, in order', async () => {
    const [near, far] = await link();
    const [atNear, atFar] = [record(near), record(far)];
    const messages = Array.from({ length: 50 }, (_, id) => ({ jsonrpc: '2.0', id }));
    for (const message of messages) {
      near.send(message);
      far.send(message);
    }
    await expect.poll(() => atFar.messages).toEqual(messages);
    await expect.poll(() => atNear.messages).toEqual(messages);
  });

  test('keeps any text and a large message whole', async () => {
    const [near, far] = await link();
    const { messages } = record(near);
    far.onMessage((message) => far.send(message));
    const message = { odd: 'é 🛒 \u2028 \0 "\\', nested: [{ a: null }], big: 'x'.repeat(1e6) };
    near.send(message);
    await expect.poll(() => messages).toEqual([message]);
  });

  test('sends a message as it was at the time', async () => {
    const [near, far] = await link();
    const { messages } = record(far);
    const message = { count: 1 };
    near.send(message);
    message.count = 2;
    await expect.poll(() => messages).toEqual([{ count: 1 }]);
  });

  test('calls every handler', async () => {
    const [near, far] = await link();
    const records = [record(near), record(near)];
    far.send({ id: 1 });
    far.close('done');
    const expected = { messages: [{ id: 1 }], closes: ['done'] };
    await expect.poll(() => records).toEqual([expected, expected]);
  });

  test('delivers what was sent before a close, then tells each end once', async () => {
    const [near, far] = await link();
    const [atNear, atFar] = [record(near), record(far)];
    near.send({ last: true });
    near.close('leaving');
    near.close('again');
    await expect.poll(() => atFar).toEqual({ messages: [{ last: true }], closes: ['leaving'] });
    await expect.poll(() => atNear.closes).toHaveLength(1);
  });

  test.each([undefined, '🛒 long '.repeat(100)])('closes whatever the reason (%#)', async (why) => {
    const [near, far] = await link();
    const { closes } = record(far);
    near.close(why);
    await expect.poll(() => closes).toHaveLength(1);
  });
}

function asTransport(socket: WebSocket): Transport {
  return {
    send: (message) => socket.send(JSON.stringify(message)),
    onMessage: (handler) => socket.on('message', (data) => handler(JSON.parse(`${data}`))),
    onClose: (handler) => socket.on('close', (_code, reason) => handler(`${reason}`)),
    close: (reason) => socket.close(1000, reason),
  };
}

/** The contract, and what a transport over a WebSocket must do besides. */
export function socketTransportContract(dial: (url: string) => Promise<Transport>): void {
  const open = async (): Promise<[Transport, WebSocket]> => {
    const { url, socket } = await startSocketServer();
    const transport = await dial(url);
    await transport.ready?.();
    return [transport, await socket];
  };

  transportContract(async () => {
    const [transport, socket] = await open();
    return [transport, asTransport(socket)];
  });

  test('drops frames that are not text or not JSON, and carries on', async () => {
    const [transport, socket] = await open();
    const seen = record(transport);
    for (const frame of [Buffer.from('{"binary":true}'), '{"cut', '', '{"id":1}']) {
      socket.send(frame);
    }
    await expect.poll(() => seen).toEqual({ messages: [{ id: 1 }], closes: [] });
  });

  test('reports a socket that dies without a close frame', async () => {
    const [transport, socket] = await open();
    const { closes } = record(transport);
    socket.terminate();
    await expect.poll(() => closes).toEqual([undefined]);
  });

  test('names the URL and the next step when nothing listens', async () => {
    const url = `ws://127.0.0.1:${await freePort()}`;
    const failure = (await dial(url)).ready?.();
    await expect(failure).rejects.toThrow(`WebSocket connection failed: ${url}. No gateway`);
    await expect(failure).rejects.toThrow(/No gateway.*start.*tesseron-mcp/);
  });

  test('refuses a URL that is not for a WebSocket', async () => {
    await expect(dial('ftp://127.0.0.1')).rejects.toThrow('WebSocket connection failed: ftp://');
  });
}
