import { isRecord, parseJson } from '@tesseron/core/internal';

export type Params = Record<string, unknown>;

export interface Message {
  id?: string | number;
  method?: string;
  params?: Params;
  result?: unknown;
  error?: { code: number; message: string };
}

async function* linesOf(body: NonNullable<Response['body']>): AsyncGenerator<string> {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = '';
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = chunk.value.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    yield* lines;
  }
}

/** The JSON-RPC messages in a response. `EventSource` would not do: it cannot send a token. */
export async function* messagesOf(response: Response): AsyncGenerator<Message> {
  if (!response.body || !response.headers.get('content-type')?.includes('text/event-stream')) {
    yield await response.json();
    return;
  }
  let data = '';
  for await (const line of linesOf(response.body)) {
    if (line.startsWith('data:')) data += line.slice('data:'.length);
    if (line.trim()) continue;
    const message = parseJson(data);
    data = '';
    if (isRecord(message)) yield message;
  }
}
