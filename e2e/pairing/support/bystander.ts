import { expect } from 'vitest';
import { pair, useApp } from '../../support/fixtures.js';
import type { AnyAgent } from './embedded-agent.js';

/** Pairs a well-behaved app. The result asserts that it has worked on, on its first socket. */
export async function useBystander(agent: AnyAgent): Promise<() => Promise<void>> {
  const app = useApp('bystander');
  app.action('greet').handler(() => 'hello');
  await pair(agent, app);
  return async () => {
    expect((await agent.call('bystander__greet')).text).toBe('hello');
  };
}
