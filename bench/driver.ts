import { type Child, startNode } from './processes.js';

export interface ToolResult {
  isError?: boolean;
  content: { type: string; text?: string }[];
}

/** A raw JSON-RPC client on a server's stdio. Every subject is driven by this same one. */
export class Driver {
  readonly child: Child;
  readonly #pending = new Map<number, (response: { result?: unknown; error?: unknown }) => void>();
  #lastId = 0;

  constructor(args: (string | number)[]) {
    this.child = startNode(args);
    let unfinished = '';
    this.child.stdout.setEncoding('utf8').on('data', (chunk: string) => {
      const lines = chunk.split('\n');
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop() ?? '';
      for (const line of lines) {
        const message = JSON.parse(line);
        if (!message.method) this.#pending.get(message.id)?.(message);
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
      this.#write({ jsonrpc: '2.0', id, method, params });
    });
  }

  /** Resolves to the server's instructions, if it has any. */
  async initialize(): Promise<string | undefined> {
    const { instructions } = await this.request<{ instructions?: string }>('initialize', {
      protocolVersion: '2025-11-25',
      capabilities: {},
      clientInfo: { name: 'bench', version: '1.0.0' },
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
