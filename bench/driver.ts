import { type Child, startNode } from './processes.js';

export interface ToolResult {
  isError?: boolean;
  content: { type: string; text?: string }[];
}

export const REVISIONS = ['2025-11-25', '2026-07-28'] as const;
export type Revision = (typeof REVISIONS)[number];

export const CLIENT = { name: 'bench', version: '1.0.0' };
/** What a client of 2026-07-28 says of itself in every request. */
export const ENVELOPE = {
  'io.modelcontextprotocol/protocolVersion': '2026-07-28',
  'io.modelcontextprotocol/clientInfo': CLIENT,
  'io.modelcontextprotocol/clientCapabilities': { elicitation: { form: {}, url: {} } },
};

/** Fills in a form, given its fields. */
type Person = (fields: string[]) => object;

/** A raw JSON-RPC client on a server's stdio. Every subject is driven by this same one. */
export class Driver {
  readonly child: Child;
  readonly #pending = new Map<number, (response: { result?: unknown; error?: unknown }) => void>();
  #lastId = 0;
  #answer: Person | undefined;

  constructor(
    args: (string | number)[],
    readonly revision: Revision = '2025-11-25',
  ) {
    this.child = startNode(args);
    let unfinished = '';
    this.child.stdout.setEncoding('utf8').on('data', (chunk: string) => {
      const lines = chunk.split('\n');
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop() ?? '';
      for (const line of lines) {
        const message = JSON.parse(line);
        if (!message.method) this.#pending.get(message.id)?.(message);
        else if (message.method === 'elicitation/create') {
          const content = this.#answer?.(Object.keys(message.params.requestedSchema.properties));
          this.#write({ jsonrpc: '2.0', id: message.id, result: { action: 'accept', content } });
        }
      }
    });
    this.child.on('exit', () => {
      for (const settle of this.#pending.values()) settle({ error: 'The server exited.' });
    });
  }

  request<Result>(method: string, params: object = {}): Promise<Result> {
    const id = ++this.#lastId;
    return new Promise((resolve, reject) => {
      this.#pending.set(id, ({ result, error }) => {
        this.#pending.delete(id);
        if (error) reject(new Error(`${method}: ${JSON.stringify(error)}`));
        else resolve(result as Result);
      });
      this.#write({
        jsonrpc: '2.0',
        id,
        method,
        params: this.revision === '2026-07-28' ? { ...params, _meta: ENVELOPE } : params,
      });
    });
  }

  /** Resolves to the server's instructions, if it has any. A person answers on 2025-11-25 only. */
  async initialize(person?: Person): Promise<string | undefined> {
    this.#answer = person;
    type Opened = { instructions?: string };
    if (this.revision === '2026-07-28') {
      return (await this.request<Opened>('server/discover')).instructions;
    }
    const { instructions } = await this.request<Opened>('initialize', {
      protocolVersion: this.revision,
      capabilities: person ? { elicitation: { form: {} } } : {},
      clientInfo: CLIENT,
    });
    this.#write({ jsonrpc: '2.0', method: 'notifications/initialized' });
    return instructions;
  }

  /** A failed call ends the run, so that no figure is the speed of an error. */
  async call(name: string, args: object): Promise<ToolResult> {
    const result = await this.request<ToolResult>('tools/call', { name, arguments: args });
    if (result.isError) throw new Error(`${name}: ${result.content[0]?.text}`);
    return result;
  }

  #write(message: object): void {
    this.child.stdin.write(`${JSON.stringify(message)}\n`);
  }
}
