import { expect, test } from 'vitest';
import { SIZE_LIMIT_BYTES, webClientBytes } from '../bench/bundle-size.js';

test('the web client stays within its size', () => {
  expect(webClientBytes()).toBeLessThanOrEqual(SIZE_LIMIT_BYTES);
});
