import { type Content, type ModelApi, textOf } from './model-api.js';

interface Body {
  tools?: { name: string; description?: string; input_schema?: unknown }[];
  messages: { content: string | { tool_use_id?: string; content?: Content }[] }[];
}

// Small counts, so that no agent starts to summarise the conversation.
const usage = { input_tokens: 10, output_tokens: 10 };

/** Anthropic's Messages API. */
export const messagesApi: ModelApi<Body> = {
  streamPath: /\/messages$/,
  // Claude Code has long results counted. This guess is on the high side, for JSON and Japanese.
  otherAnswer: (body) => ({ input_tokens: Math.ceil(Buffer.byteLength(body) / 2) }),

  read: ({ tools = [], messages }) => ({
    tools: tools.map(({ name, description = '', input_schema: schema }) => ({
      name,
      description,
      schema,
    })),
    resultOf(id) {
      const result = messages
        .flatMap(({ content }) => (typeof content === 'string' ? [] : content))
        .find((block) => block.tool_use_id === id);
      return result && textOf(result.content);
    },
  }),

  events(reply) {
    const [block, delta, reason] =
      'text' in reply
        ? [{ type: 'text', text: '' }, { type: 'text_delta', text: reply.text }, 'end_turn']
        : [
            { type: 'tool_use', id: reply.id, name: reply.name, input: {} },
            { type: 'input_json_delta', partial_json: JSON.stringify(reply.input) },
            'tool_use',
          ];
    const id = `msg_${crypto.randomUUID()}`;
    const message = { id, type: 'message', role: 'assistant', model: 'scripted', content: [] };
    return [
      { type: 'message_start', message: { ...message, usage } },
      { type: 'content_block_start', index: 0, content_block: block },
      { type: 'content_block_delta', index: 0, delta },
      { type: 'content_block_stop', index: 0 },
      { type: 'message_delta', delta: { stop_reason: reason, stop_sequence: null }, usage },
      { type: 'message_stop' },
    ];
  },
};
