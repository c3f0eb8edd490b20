import type { ModelApi } from './model-api.js';

interface Body {
  tools?: {
    functionDeclarations?: { name: string; description?: string; parametersJsonSchema?: unknown }[];
  }[];
  contents: {
    parts: { functionResponse?: { id: string; response: { output?: string; error?: string } } }[];
  }[];
}

const candidate = (part: object): object => ({
  candidates: [{ content: { role: 'model', parts: [part] }, finishReason: 'STOP' }],
  usageMetadata: { promptTokenCount: 10, candidatesTokenCount: 10, totalTokenCount: 20 },
});

/** Google's Gemini API. */
export const generateContentApi: ModelApi<Body> = {
  streamPath: /:streamGenerateContent$/,
  otherAnswer: () => ({ ...candidate({ text: '{}' }), totalTokens: 10 }),

  read: ({ tools = [], contents }) => ({
    tools: tools
      .flatMap(({ functionDeclarations = [] }) => functionDeclarations)
      .map(({ name, description = '', parametersJsonSchema: schema }) => ({
        name,
        description,
        schema,
      })),
    resultOf(id) {
      const response = contents
        .flatMap(({ parts }) => parts)
        .find(({ functionResponse }) => functionResponse?.id.endsWith(id))
        ?.functionResponse?.response;
      return response && (response.error ?? response.output ?? '');
    },
  }),

  events: (reply) => [
    candidate(
      'text' in reply
        ? reply
        : { functionCall: { id: reply.id, name: reply.name, args: reply.input } },
    ),
  ],
};
