import { messageOf } from '@tesseron/core/internal';
import { flagOf, SETTINGS, type SettingName, type Settings, variableOf } from './table.js';

/** A mistake in how the gateway was started. Its message is one line. */
export class UsageError extends Error {
  override name = 'UsageError';
}

const NAMES = Object.keys(SETTINGS) as SettingName[];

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
    NAMES.map((name) => [name, valueFor(name) ?? SETTINGS[name].fallback]),
  ) as Settings;
}

/** From `createGateway`'s options, checked as flags are. */
export function settingsFromOptions(options: Partial<Settings>): Settings {
  const unknown = Object.keys(options).find((name) => !NAMES.includes(name as SettingName));
  if (unknown) throw new UsageError(`Unknown option "${unknown}". Options: ${NAMES.join(', ')}.`);
  return settingsFrom((name) =>
    options[name] === undefined ? undefined : parse(name, String(options[name]), name),
  );
}

function readFlags(argv: string[]): Map<SettingName, string> {
  const texts = new Map<SettingName, string>();
  const words = [...argv];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [flag, inline] = word.split(/=(.*)/s);
    const name = NAMES.find((candidate) => flagOf(candidate) === flag);
    if (!name) {
      throw new UsageError(`Unknown argument ${JSON.stringify(flag)}. See tesseron-mcp --help.`);
    }
    const { placeholder, repeats } = SETTINGS[name].kind;
    const text = inline ?? (placeholder ? words.shift() : 'true');
    if (text === undefined || (inline === undefined && text.startsWith('--'))) {
      throw new UsageError(`${flag} needs a value: ${flag} ${placeholder}.`);
    }
    texts.set(name, repeats && texts.has(name) ? `${texts.get(name)},${text}` : text);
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
