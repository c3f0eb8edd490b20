export { countTokens } from 'gpt-tokenizer/encoding/o200k_base';

interface ListedTool {
  name: string;
  description?: string | undefined;
  inputSchema: object;
}

/** What a model reads of a server on every turn. */
export function preambleOf(instructions: string | undefined, tools: ListedTool[]): string {
  const shown = tools.map(({ name, description, inputSchema }) => ({
    name,
    description,
    inputSchema,
  }));
  return (instructions ?? '') + JSON.stringify(shown);
}
