import { cpus } from 'node:os';

export interface Row {
  figure: string;
  /** What was measured, as it is shown. */
  detail: string;
  value: number;
  /** The peer's ratio to the same floor. */
  peer?: number | undefined;
  target: number;
  higherIsBetter?: boolean;
  unit: '×' | '';
}

export const shown = (value: number): string =>
  `${Number(value.toPrecision(3)).toLocaleString('en')}`;

export function ratio(
  figure: string,
  target: number,
  unit: string,
  [base = NaN, own = NaN, peer]: number[],
): Row {
  const detail = `${shown(own)} against ${shown(base)} ${unit}`;
  return {
    figure,
    detail,
    value: own / base,
    peer: peer && peer / base,
    target,
    unit: '×',
  };
}

export const count = (figure: string, target: number, value: number): Row => ({
  figure,
  detail: '',
  value,
  target,
  unit: '',
});

export const inMicroseconds = (times: number[]): number[] => times.map((ms) => ms * 1000);

export const isMet = ({ value, target, higherIsBetter }: Row): boolean =>
  higherIsBetter ? value >= target : value <= target;

export const MACHINE = `${cpus().length} × ${cpus()[0]?.model}, ${process.platform}, Node ${process.versions.node}`;
