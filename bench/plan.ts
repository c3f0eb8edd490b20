import { parseArgs } from 'node:util';
import { messageOf } from '@tesseron/core/internal';

/** A flag that takes a whole number. */
type Size = readonly [fallback: number, min: number, max: number];

/** Reads the command line: sizes, and any of `parts` by name. A mistake ends the process. */
export function readPlan<Name extends string>(
  script: string,
  sizes: Record<Name, Size>,
  parts: string[] = [],
): Record<Name, number> & { parts: string[] } {
  const names = Object.keys(sizes) as Name[];
  const options = Object.fromEntries(names.map((name) => [name, { type: 'string' } as const]));
  try {
    const { values, positionals } = parseArgs({ options, allowPositionals: parts.length > 0 });
    const unknown = positionals.find((part) => !parts.includes(part));
    if (unknown !== undefined) throw new Error(`There is no part ${JSON.stringify(unknown)}.`);
    const plan = {} as Record<Name, number>;
    for (const name of names) {
      const [fallback, min, max] = sizes[name];
      plan[name] = Number(values[name] ?? fallback);
      if (Number.isInteger(plan[name]) && plan[name] >= min && plan[name] <= max) continue;
      throw new Error(`--${name} takes a whole number from ${min} to ${max}.`);
    }
    return { ...plan, parts: positionals.length ? positionals : parts };
  } catch (error) {
    const usage = [...parts, ...names.map((name) => `--${name} N`)].map((each) => `[${each}]`);
    console.error(`${messageOf(error)}\nUsage: npm run ${script} -- ${usage.join(' ')}`);
    return process.exit(2);
  }
}
