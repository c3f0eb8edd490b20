import { type AppInfo, type ConnectOptions, ServerTesseronClient } from '@tesseron/server';
import { onTestFinished } from 'vitest';
import { type Agent, type AgentOptions, startAgent } from './agent.js';

// Each of these cleans up when the test that made it ends.

export async function useAgent(options?: AgentOptions): Promise<Agent> {
  const agent = await startAgent(options);
  onTestFinished(() => agent.close());
  return agent;
}

export function useApp(id = 'shop', info: Partial<AppInfo> = {}): ServerTesseronClient {
  const app = new ServerTesseronClient().app({ id, name: `The ${id}`, ...info });
  onTestFinished(() => app.disconnect());
  return app;
}

/** Connects the app, and carries its code to the agent. Resolves to the agent's name for it. */
export async function pair(
  agent: Pick<Agent, 'url' | 'claim'>,
  app: ServerTesseronClient,
  options?: ConnectOptions,
): Promise<string> {
  const { claimCode } = await app.connect(agent.url, options);
  const reply = await agent.claim(claimCode);
  if (reply.isError) throw new Error(reply.text);
  return reply.value.app_id;
}

/** A promise with its `resolve`, for waiting on what happens inside a handler. */
export function deferred<Value = void>(): Promise<Value> & { resolve(value: Value): void } {
  let resolve!: (value: Value) => void;
  const promise = new Promise<Value>((settle) => {
    resolve = settle;
  });
  return Object.assign(promise, { resolve });
}

export const never = (): Promise<never> => new Promise(() => {});
