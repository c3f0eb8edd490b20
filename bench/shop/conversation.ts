import { countTokens, preambleOf } from '../../e2e/support/tokens.js';
import type { Driver } from '../driver.js';

export interface Cost {
  /** One for each tool call, and one for the answer. */
  turns: number;
  /** The instructions and the last tool list. */
  listTokens: number;
  /** Those and each result, once. */
  tokensOnce: number;
  /** The calls, which the model writes. */
  tokensWritten: number;
  /** For each turn: all that the model reads, and the call that it writes. */
  tokensSummed: number;
  ms: number;
}

/** Makes a script's calls, and counts what a model in its place would read and write. */
export class Conversation {
  /** The instructions and the tool list, as they were at each turn. */
  readonly #preambles: string[] = [];
  readonly #exchanges: { call: string; result: string }[] = [];
  #ms = 0;

  private constructor(
    private readonly driver: Driver,
    private readonly instructions: string | undefined,
  ) {}

  static async start(driver: Driver, instructions: string | undefined): Promise<Conversation> {
    const conversation = new Conversation(driver, instructions);
    await conversation.#beginTurn();
    return conversation;
  }

  /** Ends the run if a script is about to use what no model could have read yet. */
  hasRead(...texts: string[]): void {
    const read = [this.#preambles.at(-1), ...this.#exchanges.map(({ result }) => result)].join(
      '\n',
    );
    // A result may quote a page inside JSON.
    const unread = texts.find((text) => !read.replaceAll('\\"', '"').includes(text));
    if (unread) throw new Error(`The script needs ${unread}, which is not in:\n${read}`);
  }

  /** Resolves to the result's first text. */
  async call(tool: string, args: object): Promise<string> {
    const startedAt = performance.now();
    const { content } = await this.driver.call(tool, args);
    this.#ms += performance.now() - startedAt;
    const texts = content.map(({ text = '' }) => text);
    this.#exchanges.push({ call: tool + JSON.stringify(args), result: texts.join('\n') });
    await this.#beginTurn();
    return texts[0] ?? '';
  }

  cost(): Cost {
    const lists = this.#preambles.map((text) => countTokens(text));
    const calls = this.#exchanges.map(({ call }) => countTokens(call));
    const results = this.#exchanges.map(({ result }) => countTokens(result));
    const listTokens = lists.at(-1) ?? 0;
    const perTurn = lists.map(
      (list, turn) => list + sum(calls.slice(0, turn + 1)) + sum(results.slice(0, turn)),
    );
    return {
      turns: lists.length,
      listTokens,
      tokensOnce: listTokens + sum(results),
      tokensWritten: sum(calls),
      tokensSummed: sum(perTurn),
      ms: this.#ms,
    };
  }

  async #beginTurn(): Promise<void> {
    const { tools } = await this.driver.request<{ tools: Parameters<typeof preambleOf>[1] }>(
      'tools/list',
    );
    this.#preambles.push(preambleOf(this.instructions, tools));
  }
}

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);
