import { expect, test } from 'vitest';
import { judge } from './verdict.js';

const check = (id, status) => ({ id, status });
const verdictOn = (checks, reasons) =>
  judge(new Map([['scenario', checks]]), reasons ? { scenario: reasons } : {});

test('a scenario passes when no check fails', () => {
  const verdict = verdictOn([check('a', 'SUCCESS'), check('b', 'SKIPPED')]);
  expect(verdict).toEqual({ passed: 1, failedAsExpected: 0, notes: [], faults: [] });
});

test('an expected failure is listed with its reason, and is no pass', () => {
  expect(verdictOn([check('a', 'FAILURE')], { a: 'Because.' })).toEqual({
    passed: 0,
    failedAsExpected: 1,
    notes: ['scenario: a. Because.'],
    faults: [],
  });
});

test.each([
  ['a failure', [check('a', 'FAILURE')], undefined, /a failed/],
  ['a warning', [check('a', 'WARNING')], undefined, /a failed/],
  ['a scenario that checked nothing', [check('a', 'SKIPPED')], undefined, /no check ran/],
  ['an expected failure that passes', [check('a', 'SUCCESS')], { a: '' }, /a no longer fails/],
  ['a second failure', [check('a', 'FAILURE'), check('b', 'FAILURE')], { a: '' }, /b failed/],
])('%s fails the run', (_what, checks, reasons, fault) => {
  expect(verdictOn(checks, reasons)).toMatchObject({
    passed: 0,
    failedAsExpected: 0,
    faults: [expect.stringMatching(fault)],
  });
});
