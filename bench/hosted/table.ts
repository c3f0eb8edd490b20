import { isMet, type Row, ratio } from '../rows.js';

/** A line of the manual's table. */
export type Line = [figure: string, measured: string, target?: string];

export const grouped = (value: number): string => value.toLocaleString('en').replaceAll(',', ' ');

export const verdict = (target: string, isReached: boolean): string =>
  isReached ? target : `${target}, **missed**`;

/** `times` are the base's and then the subject's, in milliseconds. */
export function timesLine(figure: string, target: number, times: number[]): Line {
  const row: Row = ratio(figure, target, 'ms', times);
  const measured = `${row.detail}: ${row.value.toFixed(2)} ×`;
  return [figure, measured, verdict(`at most ${target} ×`, isMet(row))];
}

export function printLine([figure, measured, target = '']: Line): void {
  console.log(`| ${figure.padEnd(72)} | ${measured.padEnd(44)} | ${target.padEnd(26)} |`);
}

export function printHead(): void {
  printLine(['Figure', 'Measured', 'Target']);
  printLine(['-'.repeat(72), '-'.repeat(44), '-'.repeat(26)]);
}
