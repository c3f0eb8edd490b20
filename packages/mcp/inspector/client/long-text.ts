import type { CallToolResult } from '@modelcontextprotocol/client';
import type { Connection } from './connection.js';

/** A page of a tool's text, without the notice that tells a model how to read on. */
export interface TextPage {
  text: string;
  rest?: { total: number; args: { app_id: string; name: string; offset: number } };
}

const NOTICE =
  /\n\n\[Cut at character \d+ of (\d+)\. [^{\n]{1,100}\{"app_id":"(\w+)","name":"(tesseron-result-\d+)","offset":(\d+)\}\]$/;

export function toPage(text: string): TextPage {
  const match = NOTICE.exec(text);
  if (!match) return { text };
  const [, total, appId = '', name = '', offset] = match;
  const args = { app_id: appId, name, offset: Number(offset) };
  return { text: text.slice(0, match.index), rest: { total: Number(total), args } };
}

/** The text of a result. A failure throws it. */
export function textOf({ content, isError }: CallToolResult): string {
  const text = content.find((block) => block.type === 'text')?.text ?? '';
  if (isError) throw new Error(text);
  return text;
}

/** The whole text, fetched as an agent would: page by page, and without running the action again. */
export async function readToEnd(first: TextPage, connection: Connection): Promise<string> {
  let { text, rest } = first;
  while (rest) {
    const { total, args } = rest;
    const reply = textOf(await connection.callTool('tesseron__read_resource', args));
    // The last page is all the app's, even if it ends like a notice.
    const page = args.offset + reply.length === total ? { text: reply } : toPage(reply);
    text += page.text;
    rest = page.rest && page.rest.args.offset > args.offset ? page.rest : undefined;
  }
  return text;
}

export async function callForJson<Value>(
  connection: Connection,
  tool: string,
  args?: Record<string, unknown>,
): Promise<Value> {
  const first = toPage(textOf(await connection.callTool(tool, args)));
  return JSON.parse(await readToEnd(first, connection));
}
