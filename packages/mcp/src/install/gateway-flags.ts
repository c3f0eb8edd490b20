import { flagOf, SETTINGS, type SettingName } from '../settings/table.js';

interface Flag {
  name: string;
  value: string;
  /** As it was written: one word or two. */
  words: string[];
}

const REPEATABLE = new Set(
  (Object.keys(SETTINGS) as SettingName[])
    .filter((name) => SETTINGS[name].kind.repeats)
    .map(flagOf),
);

function toFlags(argv: string[]): Flag[] {
  const flags: Flag[] = [];
  for (const word of argv) {
    const previous = flags.at(-1);
    if (previous && !word.startsWith('--')) {
      previous.value = word;
      previous.words.push(word);
    } else {
      const [name = '', value = ''] = word.split(/=(.*)/s);
      flags.push({ name, value, words: [word] });
    }
  }
  return flags;
}

/** The flags that an entry has, with the given ones set. A repeatable flag adds to its list. */
export function mergeFlags(existing: string[], given: string[]): string[] {
  const flags = toFlags(existing);
  for (const flag of toFlags(given)) {
    const at = flags.findLastIndex(
      ({ name, value }) => name === flag.name && (value === flag.value || !REPEATABLE.has(name)),
    );
    if (at < 0) flags.push(flag);
    else if (flags[at]?.value !== flag.value) flags[at] = flag;
  }
  return flags.flatMap(({ words }) => words);
}
