export interface ToolDefinition {
  name: string;
  description: string;
  schema?: unknown;
}

/** What an agent sent to the model. */
export interface ModelRequest {
  tools: ToolDefinition[];
  /** The text of the result of the call with this id, if the request has one. */
  resultOf(id: string): string | undefined;
}

export interface ToolCall {
  id: string;
  name: string;
  /** Text, for a tool that takes a script. */
  input: object | string;
}

export type Reply = ToolCall | { text: string };

/** One maker's HTTP API, as far as its agents use it. */
export interface ModelApi<Body = never> {
  /** Matches the path of a request for a streamed reply. */
  streamPath: RegExp;
  read(body: Body): ModelRequest;
  /** The server-sent events of a reply. */
  events(reply: Reply): object[];
  /** The JSON that answers any other request, such as one for a token count. */
  otherAnswer(body: string): object;
}

/** Content is a string or a list of blocks, in each of the APIs. */
export type Content = string | { text?: string }[];

export const textOf = (content: Content = ''): string =>
  typeof content === 'string' ? content : content.map(({ text }) => text ?? '').join('\n');
