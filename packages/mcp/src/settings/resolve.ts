import { messageOf } from '@tesseron/core/internal';
import { splitArguments } from './arguments.js';
import {
  FLAGS_WITH_VALUES,
  flagOf,
  SETTING_NAMES,
  SETTINGS,
  type SettingName,
  type Settings,
  settingOf,
  variableOf,
} from './table.js';
import { UsageError } from './usage-error.js';

function parse(name: SettingName, text: string, source: string): unknown {
  try {
    return SETTINGS[name].kind.parse(text);
  } catch (error) {
    const given = name === 'token' ? '' : `, not ${JSON.stringify(text)}`;
    throw new UsageError(`${source} takes ${messageOf(error)}${given}.`);
  }
}

function settingsFrom(valueFor: (name: SettingName) => unknown): Settings {
  return Object.fromEntries(
    SETTING_NAMES.map((name) => [name, valueFor(name) ?? SETTINGS[name].fallback]),
  ) as Settings;
}

/** From `createGateway`'s options, checked as flags are. */
export function settingsFromOptions(options: Partial<Settings>): Settings {
  const unknown = Object.keys(options).find((name) => !SETTING_NAMES.includes(name as SettingName));
  if (unknown)
    throw new UsageError(`Unknown option "${unknown}". Options: ${SETTING_NAMES.join(', ')}.`);
  return settingsFrom((name) => {
    if (options[name] === undefined) return undefined;
    return parse(
      name,
      [options[name]].flat().map(String).join(SETTINGS[name].kind.separator),
      name,
    );
  });
}

function readFlags(argv: string[]): Map<SettingName, string> {
  const texts = new Map<SettingName, string>();
  const { given, rest } = splitArguments(argv, FLAGS_WITH_VALUES);
  const unknown = (word = '--'): Error =>
    new UsageError(`Unknown argument ${JSON.stringify(word)}. See tesseron-mcp --help.`);
  if (rest) throw unknown();
  for (const { flag, value } of given) {
    const name = settingOf(flag);
    if (!name) throw unknown(flag ?? value);
    const { placeholder, repeats, separator = ',' } = SETTINGS[name].kind;
    const text = placeholder ? value : (value ?? 'true');
    if (text === undefined) throw new UsageError(`${flag} needs a value: ${flag} ${placeholder}.`);
    texts.set(name, repeats && texts.has(name) ? `${texts.get(name)}${separator}${text}` : text);
  }
  return texts;
}

/** A flag wins over its environment variable. An empty variable counts as unset. */
export function settingsFromCommandLine(argv: string[], env: NodeJS.ProcessEnv): Settings {
  const flags = readFlags(argv);
  return settingsFrom((name) => {
    const fromFlag = flags.get(name);
    if (fromFlag !== undefined) return parse(name, fromFlag, flagOf(name));
    const variable = variableOf(name);
    const fromVariable = env[variable]?.trim();
    return fromVariable ? parse(name, fromVariable, variable) : undefined;
  });
}
