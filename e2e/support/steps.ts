import type { Agent, CallOptions, Reply } from './agent.js';

export const STEPS_TOOL = 'tesseron__run_steps';

export const part = ($step: number, path?: string): object => ({ $step, path });

export function runSteps(
  agent: Pick<Agent, 'call'>,
  steps: unknown,
  options?: CallOptions,
): Promise<Reply> {
  return agent.call(STEPS_TOOL, { app_id: 'shop', steps }, options);
}

/** A failure's second text has the results of the steps that ran. */
export function resultsBefore({ content: [, block] }: Reply): unknown {
  return block?.type === 'text' ? JSON.parse(block.text).results : undefined;
}
