import { type Content, type ModelApi, type Reply, textOf } from './model-api.js';

interface Tool {
  name?: string;
  description?: string;
  parameters?: unknown;
  /** In a namespace. */
  tools?: Tool[];
}

interface Body {
  tools?: Tool[];
  input: { call_id?: string; output?: Content; tools?: Tool[] }[];
}

function itemOf(reply: Reply): object {
  if ('text' in reply) {
    const content = [{ type: 'output_text', text: reply.text }];
    return { type: 'message', role: 'assistant', content };
  }
  const { id: call_id, name, input } = reply;
  return typeof input === 'string'
    ? { type: 'custom_tool_call', call_id, name, input }
    : { type: 'function_call', call_id, name, arguments: JSON.stringify(input) };
}

/** OpenAI's Responses API. */
export const responsesApi: ModelApi<Body> = {
  streamPath: /\/responses$/,
  otherAnswer: () => ({ models: [] }),

  read: ({ tools = [], input }) => ({
    tools: [...tools, ...input.flatMap((item) => item.tools ?? [])]
      .flatMap((tool) => tool.tools ?? [tool])
      .map(({ name = '', description = '', parameters: schema }) => ({
        name,
        description,
        schema,
      })),
    resultOf(id) {
      const result = input.find((item) => item.call_id === id && item.output !== undefined);
      return result && textOf(result.output);
    },
  }),

  events(reply) {
    const id = `resp_${crypto.randomUUID()}`;
    const usage = { input_tokens: 10, output_tokens: 10, total_tokens: 20 };
    return [
      { type: 'response.created', response: { id } },
      { type: 'response.output_item.done', item: itemOf(reply) },
      { type: 'response.completed', response: { id, usage } },
    ];
  },
};
