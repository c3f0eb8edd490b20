import { parseArgs } from 'node:util';

/** An option, or a word that stands alone. */
export interface Argument {
  /** The option as it was spelt, such as `--port`. */
  flag?: string;
  /** Absent for a switch, and for an option whose value was left out. */
  value?: string | undefined;
  /** As it was written: one word or two. */
  words: string[];
}

/**
 * Splits a command line. It refuses nothing, so that each command can say what it expected.
 *
 * @example
 * splitArguments(['cursor', '--config', 'a.json', '--', '-x'], ['--config']).rest; // ['-x']
 */
export function splitArguments(
  args: string[],
  flagsWithValues: string[],
): { given: Argument[]; rest?: string[] } {
  const options = Object.fromEntries(
    flagsWithValues.map((flag) => [flag.slice('--'.length), { type: 'string' as const }]),
  );
  const given: Argument[] = [];
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    const { index } = token;
    if (token.kind === 'option-terminator') return { given, rest: args.slice(index + 1) };
    if (token.kind === 'positional') {
      given.push({ value: token.value, words: [token.value] });
      continue;
    }
    const tookNextWord = token.inlineValue === false;
    given.push({
      flag: token.rawName,
      // In `--host --port 1` the host was forgotten.
      value: tookNextWord && token.value?.startsWith('--') ? undefined : token.value,
      words: args.slice(index, index + (tookNextWord ? 2 : 1)),
    });
  }
  return { given };
}
