import { toBlocks } from '../content/encoding.js';
import { read, type Task } from '../helpers/task.js';
import type { PromptGetParams, PromptGetResult } from '../protocol/wire.js';
import type { Registry } from '../registry/registry.js';
import type { JsonRpcDispatcher } from '../rpc/dispatcher.js';
import { validate } from '../schema/validate.js';

export function servePrompts(
  peer: JsonRpcDispatcher,
  { prompts }: Registry,
  running: Set<Task>,
): void {
  peer.on('prompts/get', ({ name, input }: PromptGetParams) =>
    read(name, running, async (): Promise<PromptGetResult> => {
      const { inputSchema, handler } = prompts.require(name);
      const result = await handler(
        inputSchema ? await validate(inputSchema, input, `input for "${name}"`) : input,
      );
      const given = Array.isArray(result) ? result : [{ role: 'user' as const, content: result }];
      const messages: PromptGetResult['messages'] = [];
      for (const { role, content: part } of given) {
        for (const content of await toBlocks(part)) messages.push({ role, content });
      }
      return { messages };
    }),
  );
}
