import { expect, test } from 'vitest';
import { settingsFromCommandLine, settingsFromOptions } from './resolve.js';

test('the defaults are the documented ones', () => {
  expect(settingsFromCommandLine([], {})).toMatchObject({
    port: 7475,
    httpPort: 7476,
    host: undefined,
    allowOrigin: [],
    autoClaim: [],
    toolSurface: 'auto',
    maxSamplingDepth: 3,
    noAuth: false,
  });
});

test('a flag wins over its variable, and an empty variable is unset', () => {
  const env = {
    TESSERON_PORT: '1',
    TESSERON_HTTP_PORT: ' 2 ',
    TESSERON_HOST: '',
    TESSERON_BARE_NAMES: '1',
  };
  expect(settingsFromCommandLine(['--port=3', '--no-auth'], env)).toMatchObject({
    port: 3,
    httpPort: 2,
    host: undefined,
    bareNames: true,
    noAuth: true,
  });
});

test('lists repeat or take commas, and origins are read as a browser sends them', () => {
  const origins = ['https://a.example', 'chrome-extension://abc'];
  const argv = ['--allow-origin', 'HTTPS://A.example:443/', '--allow-origin', origins[1]];
  expect(settingsFromCommandLine(argv, {}).allowOrigin).toEqual(origins);
  expect(
    settingsFromCommandLine([], { TESSERON_ORIGIN_ALLOWLIST: `${origins.join(', ')},` })
      .allowOrigin,
  ).toEqual(origins);
  expect(
    settingsFromOptions({ autoClaim: ['shop', 'notes@http://localhost:5173/'] }).autoClaim,
  ).toEqual(['shop', 'notes@http://localhost:5173']);
});

test.each([
  [['--port', '70000'], '0 to 65535'],
  [['--port', '1.5'], 'whole number'],
  [['--port'], 'needs a value'],
  [['--host', '--port', '1'], 'needs a value'],
  [['--allow-origin', 'example.com'], 'exact origin'],
  [['--allow-origin', 'https://*.example.com'], 'exact origin'],
  [['--allow-origin', 'https://example.com/app'], 'exact origin'],
  [['--auto-claim', 'Shop'], 'an app id'],
  [['--bare-names=perhaps'], 'true or false'],
  [['--prot', '1'], 'Unknown argument "--prot"'],
])('%j is refused', (argv, message) => {
  expect(() => settingsFromCommandLine(argv, {})).toThrow(message);
});

test('a bad token is not repeated, and options are checked as flags are', () => {
  expect(() => settingsFromOptions({ token: 'my secret' })).toThrow(
    /^token takes printable ASCII with no spaces\.$/,
  );
  expect(() => settingsFromOptions({ prot: 1 })).toThrow('Unknown option "prot"');
});
