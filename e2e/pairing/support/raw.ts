import { onTestFinished } from 'vitest';
import type { ClientOptions } from 'ws';
import { type Frame, RawApp } from '../../support/raw-app.js';
import type { AnyAgent } from './embedded-agent.js';

export interface Greeted {
  app: RawApp;
  welcome: Frame;
}

export const named = (id: string): object => ({
  app: { id, name: id, origin: 'http://localhost' },
});

export const action = (name: string, more: object = {}): object => ({
  name,
  description: `Does ${name}`,
  inputSchema: { type: 'object' },
  ...more,
});

export const READ_ONLY = { annotations: { readOnly: true } };

export async function useRawApp(url: string, options?: ClientOptions): Promise<RawApp> {
  const app = await RawApp.open(url, options);
  onTestFinished(() => app.socket.terminate());
  return app;
}

function greeted(app: RawApp, { result, error }: Frame): Greeted {
  if (error) throw new Error(error.message);
  return { app, welcome: result };
}

export async function helloRaw(
  url: string,
  overrides?: object,
  options?: ClientOptions,
): Promise<Greeted> {
  const app = await useRawApp(url, options);
  return greeted(app, await app.hello(overrides));
}

export async function resumeRaw(url: string, welcome: Frame, overrides?: object): Promise<Greeted> {
  const app = await useRawApp(url);
  return greeted(app, await app.resume(welcome, overrides));
}

export async function pairRaw(
  agent: AnyAgent,
  overrides?: object,
  options?: ClientOptions,
): Promise<Greeted & { handle: string }> {
  const { app, welcome } = await helloRaw(agent.url, overrides, options);
  const reply = await agent.claim(welcome.claimCode);
  if (reply.isError) throw new Error(reply.text);
  await app.next('tesseron/claimed');
  return { app, welcome, handle: reply.value.app_id };
}

export function answer(app: RawApp, { id, params }: Frame, output: unknown): void {
  app.send({ id, result: { invocationId: params.invocationId, output } });
}

/** Answers every ping, as a running event loop does. */
export function answerPings(app: RawApp): void {
  app.socket.on('message', (data) => {
    const { id, method } = JSON.parse(`${data}`);
    if (method === 'tesseron/ping') app.send({ id, error: { code: -32601, message: 'Unknown' } });
  });
}

/** Resolves once the gateway has dealt with all that the app has sent, and the other way round. */
export async function roundTrip(app: RawApp): Promise<void> {
  await app.request('test/round-trip');
}

/** Makes a call, has the app answer it, and resolves to what the agent got. */
export async function callThrough(
  agent: AnyAgent,
  app: RawApp,
  tool = 'raw__act',
): Promise<unknown> {
  const call = agent.call(tool);
  const invoke = await Promise.race([
    app.next('actions/invoke'),
    call.then(({ text }) => Promise.reject(new Error(`It was not delivered: ${text}`))),
  ]);
  answer(app, invoke, 'done');
  return (await call).value;
}

export const sent = (app: RawApp, method: string): Frame[] =>
  app.frames.filter((frame) => frame.method === method);
