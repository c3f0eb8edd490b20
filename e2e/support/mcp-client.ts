import * as v2 from '@modelcontextprotocol/client';
import { Client as V1Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport as V1HttpTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { ReadBuffer } from '@modelcontextprotocol/sdk/shared/stdio.js';
import {
  CreateMessageRequestSchema,
  ElicitRequestSchema,
  ListRootsRequestSchema,
} from '@modelcontextprotocol/sdk/types.js';
import type { GatewayProcess } from './gateway-process.js';

/** `legacy` is the version 1 client, and `modern` the version 2 client pinned to 2026-07-28. */
export type Era = 'legacy' | 'modern';

export interface ClientOptions {
  era?: Era;
  name?: string;
  /** Plays the person. With it the client declares form and URL elicitation. */
  onElicit?: (
    params: v2.ElicitRequest['params'],
    signal: AbortSignal,
  ) => v2.ElicitResult | Promise<v2.ElicitResult>;
  /** Plays the model. With it the client declares sampling. */
  onSample?: (prompt: string) => string | Promise<string>;
  /** Gives the URIs of its folders. With it the client declares roots. */
  onRoots?: () => string[];
}

export type Endpoint =
  GatewayProcess | v2.Transport | { url: string; token?: string; balance?: () => string };

/** The SDK's own framing, with its 10 MiB limit, over a process that the test controls. */
function stdioTransport({ child }: GatewayProcess): v2.Transport {
  const buffer = new ReadBuffer();
  const transport: v2.Transport = {
    async start() {
      child.on('close', () => transport.onclose?.());
      child.stdout.on('data', (chunk) => {
        buffer.append(chunk);
        for (let message = buffer.readMessage(); message; message = buffer.readMessage()) {
          transport.onmessage?.(message as v2.JSONRPCMessage);
        }
      });
    },
    send: async (message) => void child.stdin.write(`${JSON.stringify(message)}\n`),
    close: async () => void child.stdin.end(),
  };
  return transport;
}

/** Both clients come back typed as version 2, whose list, read and prompt methods they share. */
export async function connectClient(
  endpoint: Endpoint,
  { era = 'legacy', name = 'test-client', onElicit, onSample, onRoots }: ClientOptions,
  onNotification: (notification: v2.Notification) => void = () => {},
): Promise<v2.Client> {
  const info = { name, version: '1.0.0' };
  const capabilities = {
    ...(onElicit && { elicitation: { form: {}, url: {} } }),
    ...(onSample && { sampling: {} }),
    ...(onRoots && { roots: {} }),
  };
  const listRoots = () => ({ roots: (onRoots?.() ?? []).map((uri) => ({ uri })) });
  const sample = async ({ params }: v2.CreateMessageRequest): Promise<v2.CreateMessageResult> => {
    const prompt = params.messages.map(({ content }) => (content as { text: string }).text).join();
    const text = (await onSample?.(prompt)) ?? '';
    return { role: 'assistant', model: 'test', content: { type: 'text', text } };
  };

  let client: v2.Client;
  if (era === 'modern') {
    const versionNegotiation = { mode: { pin: '2026-07-28' } } as const;
    client = new v2.Client(info, { capabilities, versionNegotiation });
    if (onSample) client.setRequestHandler('sampling/createMessage', sample);
    if (onRoots) client.setRequestHandler('roots/list', listRoots);
    if (onElicit) {
      client.setRequestHandler('elicitation/create', ({ params }, ctx) =>
        onElicit(params, ctx.mcpReq.signal),
      );
    }
  } else {
    const v1 = new V1Client(info, { capabilities });
    if (onSample) v1.setRequestHandler(CreateMessageRequestSchema, sample as never);
    if (onRoots) v1.setRequestHandler(ListRootsRequestSchema, listRoots);
    if (onElicit) {
      v1.setRequestHandler(
        ElicitRequestSchema,
        ({ params }, { signal }) => onElicit(params as never, signal) as never,
      );
    }
    client = v1 as unknown as v2.Client;
  }
  client.fallbackNotificationHandler = async (notification) => onNotification(notification);

  if ('url' in endpoint) {
    const Transport = era === 'modern' ? v2.StreamableHTTPClientTransport : V1HttpTransport;
    const headers: Record<string, string> = endpoint.token
      ? { authorization: `Bearer ${endpoint.token}` }
      : {};
    // The version 1 client opens its notification stream in the background.
    let streamOpened = (): void => {};
    const stream = new Promise<void>((resolve) => {
      streamOpened = resolve;
    });
    const watchedFetch: typeof fetch = (url, init) =>
      fetch(endpoint.balance?.() ?? url, init).finally(
        () => init?.method === 'GET' && streamOpened(),
      );
    const options = { requestInit: { headers }, fetch: watchedFetch };
    await client.connect(new Transport(new URL(endpoint.url), options) as v2.Transport);
    if (era === 'legacy') await stream;
  } else {
    await client.connect('child' in endpoint ? stdioTransport(endpoint) : endpoint);
  }
  return client;
}
