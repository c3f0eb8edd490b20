import { expect, test } from 'vitest';
import { createLogger } from './log.js';

function linesAt(level, message = 'text') {
  const lines = [];
  const log = createLogger(level, (...line) => lines.push(line));
  for (const write of Object.values(log)) write(message);
  return lines;
}

test('the level decides what is written', () => {
  expect(linesAt('warn').map(([level]) => level)).toEqual(['warn', 'error']);
  expect(linesAt('debug')).toHaveLength(4);
  expect(linesAt('silent')).toEqual([]);
});

test("an app's text can neither start a line nor steer the terminal", () => {
  expect(linesAt('error', 'a\n\u001b[2J\u202eé')).toEqual([
    ['error', 'a\\u{a}\\u{1b}[2J\\u{202e}é'],
  ]);
});
