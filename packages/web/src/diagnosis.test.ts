import { afterEach, expect, test, vi } from 'vitest';
import { explainFailure, isLocalOrigin } from './diagnosis.js';

afterEach(() => vi.unstubAllGlobals());

test.each([
  ['http://localhost', true],
  ['https://localhost:5173', true],
  ['http://shop.localhost:3000', true],
  ['http://127.0.0.1:8080', true],
  ['http://[::1]:8080', true],
  ['http://localhost.example.com', false],
  ['http://notlocalhost', false],
  ['http://127.0.0.1.example.com', false],
  ['http://192.168.1.2', false],
  ['file://', false],
  ['null', false],
])('%s is local: %s', (origin, expected) => {
  expect(isLocalOrigin(origin)).toBe(expected);
});

test.each([
  [undefined, 'ws:', ['No gateway']],
  ['http://localhost:5173', 'ws:', ['No gateway']],
  ['https://localhost:5173', 'ws:', ['No gateway', 'Safari']],
  ['http://example.com', 'ws:', ['No gateway', '--allow-origin', 'local network']],
  ['https://example.com', 'wss:', ['No gateway', '--allow-origin', 'local network']],
  ['https://example.com', 'ws:', ['No gateway', '--allow-origin', 'local network', 'Safari']],
])('from %s over %s the causes are %j', (origin, scheme, causes) => {
  vi.stubGlobal('location', origin && { origin });
  const text = explainFailure(`${scheme}//localhost:7475`);
  expect(text.match(/No gateway|--allow-origin|local network|Safari/g)).toEqual(causes);
});

test('gives the flag with this page’s origin', () => {
  vi.stubGlobal('location', { origin: 'https://example.com:8443' });
  expect(explainFailure('ws://localhost')).toContain('--allow-origin https://example.com:8443');
});
