import { messageOf } from '@tesseron/core/internal';
import { splitArguments } from './arguments.js';
import { flagOf, type Setting, variableOf } from './table.js';
import { UsageError } from './usage-error.js';

type Table = Record<string, Setting<unknown>>;
export type ValuesOf<Of extends Table> = { [Name in keyof Of]: Of[Name]['fallback'] };

const HELP_COLUMN = 32;

/** Reads one command's settings from options, flags or variables, and checks them alike. */
export class SettingsReader<Of extends Table> {
  readonly #settings: Map<string, Setting<unknown>>;

  constructor(
    table: Of,
    private readonly command: string,
  ) {
    this.#settings = new Map(Object.entries(table));
  }

  fromOptions(options: Partial<ValuesOf<Of>>): ValuesOf<Of> {
    const unknown = Object.keys(options).find((name) => !this.#settings.has(name));
    if (unknown) {
      const known = [...this.#settings.keys()].join(', ');
      throw new UsageError(`Unknown option "${unknown}". Options: ${known}.`);
    }
    return this.#read((name) => {
      if (options[name] === undefined) return undefined;
      const items: unknown[] = [options[name]].flat();
      return {
        text: items.map(String).join(this.#settings.get(name)?.kind.separator),
        source: name,
      };
    });
  }

  /** A flag wins over its environment variable. An empty variable counts as unset. */
  fromCommandLine(argv: string[], env: NodeJS.ProcessEnv): ValuesOf<Of> {
    const flags = this.#readFlags(argv);
    return this.#read((name) => {
      const fromFlag = flags.get(flagOf(name));
      if (fromFlag !== undefined) return { text: fromFlag, source: flagOf(name) };
      const text = env[variableOf(name)]?.trim();
      return text ? { text, source: variableOf(name) } : undefined;
    });
  }

  #read(find: (name: string) => { text: string; source: string } | undefined): ValuesOf<Of> {
    const values = Array.from(this.#settings, ([name, { kind, fallback }]) => {
      const found = find(name);
      try {
        return [name, found ? kind.parse(found.text) : fallback];
      } catch (error) {
        const given = kind.isSecret ? '' : `, not ${JSON.stringify(found?.text)}`;
        throw new UsageError(`${found?.source} takes ${messageOf(error)}${given}.`);
      }
    });
    return Object.fromEntries(values);
  }

  #readFlags(argv: string[]): Map<string, string> {
    const kinds = new Map(Array.from(this.#settings, ([name, { kind }]) => [flagOf(name), kind]));
    const withValues = [...kinds.keys()].filter((flag) => kinds.get(flag)?.placeholder);
    const { given, rest } = splitArguments(argv, withValues);
    const unknown = (word = '--'): Error =>
      new UsageError(`Unknown argument ${JSON.stringify(word)}. See ${this.command} --help.`);
    if (rest) throw unknown();
    const texts = new Map<string, string>();
    for (const { flag = '', value } of given) {
      const kind = kinds.get(flag);
      if (!kind) throw unknown(flag || value);
      const { placeholder, repeats, separator = ',' } = kind;
      const text = placeholder ? value : (value ?? 'true');
      if (text === undefined)
        throw new UsageError(`${flag} needs a value: ${flag} ${placeholder}.`);
      texts.set(flag, repeats && texts.has(flag) ? `${texts.get(flag)}${separator}${text}` : text);
    }
    return texts;
  }
}

function helpRow([name, { kind, fallback, help }]: [string, Setting<unknown>]): string {
  const usage = `  ${flagOf(name)} ${kind.placeholder ?? ''}`.trimEnd();
  const room = HELP_COLUMN - usage.length;
  const gap = room > 0 ? ' '.repeat(room) : `\n${' '.repeat(HELP_COLUMN)}`;
  const shown = typeof fallback === 'number' || typeof fallback === 'string';
  return `${usage}${gap}${help}${shown ? ` (${fallback})` : ''}${kind.repeats ? ' (repeatable)' : ''}`;
}

export const helpSection = (title: string, group: Table): string =>
  [`${title}:`, ...Object.entries(group).map(helpRow)].join('\n');
