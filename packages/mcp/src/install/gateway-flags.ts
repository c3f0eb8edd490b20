import { splitArguments } from '../settings/arguments.js';
import { FLAGS_WITH_VALUES, SETTINGS, settingOf } from '../settings/table.js';

/** The flags that an entry has, with the given ones set. A repeatable flag adds to its list. */
export function mergeFlags(existing: string[], added: string[]): string[] {
  const { given: merged, rest } = splitArguments(existing, FLAGS_WITH_VALUES);
  for (const argument of splitArguments(added, FLAGS_WITH_VALUES).given) {
    const name = settingOf(argument.flag);
    const repeats = name && SETTINGS[name].kind.repeats;
    const at = merged.findLastIndex(
      ({ flag, value }) => flag === argument.flag && (value === argument.value || !repeats),
    );
    if (at < 0) merged.push(argument);
    else if (merged[at]?.value !== argument.value) merged[at] = argument;
  }
  return [...merged.flatMap(({ words }) => words), ...(rest ? ['--', ...rest] : [])];
}
