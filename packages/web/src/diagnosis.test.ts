import { afterEach, expect, test, vi } from 'vitest';
import { explainFailure, findBlock, isLocalOrigin } from './diagnosis.js';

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
  [undefined, ['No gateway']],
  ['http://localhost:5173', ['No gateway']],
  [
    'https://example.com:8443',
    ['No gateway', '--allow-origin https://example.com:8443', 'local network'],
  ],
])('from %s the likely causes are %j', (origin, causes) => {
  vi.stubGlobal('location', origin && { origin });
  expect(explainFailure().match(/No gateway|--allow-origin \S+\d|local network/g)).toEqual(causes);
});

test.each([
  ['Apple Computer, Inc.', 'https:', 'ws:', 'webkit'],
  ['Apple Computer, Inc.', 'https:', 'wss:', undefined],
  ['Apple Computer, Inc.', 'http:', 'ws:', undefined],
  ['Google Inc.', 'https:', 'ws:', undefined],
])('a browser of %s on %s that dials %s is blocked by %s', (vendor, protocol, scheme, cause) => {
  vi.stubGlobal('navigator', { vendor });
  vi.stubGlobal('location', { protocol, origin: `${protocol}//localhost` });
  expect(findBlock(`${scheme}//localhost:7475`)?.blockedBy).toBe(cause);
});
