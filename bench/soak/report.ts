export const mib = (bytes: number): string => (bytes / 2 ** 20).toFixed(1);

export function heading(text: string): void {
  console.log(`\n${text}`);
}

export function figure(label: string, value: string | number, mark = ''): void {
  console.log(`  ${mark.padEnd(5)}${label.padEnd(46)}${value}`);
}

/** Prints a figure with its verdict. Any failure makes the exit code 1. */
export function check(label: string, value: string | number, passed: boolean): void {
  figure(label, value, passed ? 'ok' : 'FAIL');
  if (!passed) process.exitCode = 1;
}

export const checkZero = (label: string, count: number): void => check(label, count, count === 0);
