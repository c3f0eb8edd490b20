import type { Check } from './suite.js';

/** Why a check cannot pass, by scenario and then by check. */
export type ExpectedFailures = Record<string, Record<string, string>>;

export interface Verdict {
  passed: number;
  failedAsExpected: number;
  /** A line for each expected failure, with its reason. */
  notes: string[];
  /** A line for each thing that fails the run. */
  faults: string[];
}

// A warning is a SHOULD that was not met, and counts as a failure here.
const hasFailed = ({ status }: Check): boolean => status === 'FAILURE' || status === 'WARNING';

/** Judges check by check, so that one expected failure excuses nothing else in its scenario. */
export function judge(results: Map<string, Check[]>, expected: ExpectedFailures): Verdict {
  const verdict: Verdict = { passed: 0, failedAsExpected: 0, notes: [], faults: [] };
  for (const scenario of new Set([...results.keys(), ...Object.keys(expected)])) {
    const checks = results.get(scenario) ?? [];
    const failed = checks.filter(hasFailed);
    const reasons = new Map(Object.entries(expected[scenario] ?? {}));
    const faults = failed
      .filter(({ id }) => !reasons.has(id))
      .map(({ id, errorMessage }) => `${scenario}: ${id} failed. ${errorMessage ?? ''}`.trim());
    if (!failed.length && !checks.some(({ status }) => status === 'SUCCESS')) {
      faults.push(`${scenario}: no check ran.`);
    }
    for (const [id, reason] of reasons) {
      if (failed.some((check) => check.id === id))
        verdict.notes.push(`${scenario}: ${id}. ${reason}`);
      else faults.push(`${scenario}: ${id} no longer fails. Remove it from expected-failures.ts.`);
    }
    verdict.faults.push(...faults);
    if (!faults.length) verdict[failed.length ? 'failedAsExpected' : 'passed']++;
  }
  return verdict;
}
