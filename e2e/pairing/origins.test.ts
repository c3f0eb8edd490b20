import { expect, test } from 'vitest';
import { useAgent } from '../support/fixtures.js';
import { useEmbeddedAgent } from './support/embedded-agent.js';
import { helloRaw, useRawApp } from './support/raw.js';

const statusFor = (url, origin) =>
  useRawApp(url, origin === undefined ? {} : { headers: { origin } }).then(
    () => 101,
    (error) => Number(/\d{3}/.exec(error.message)),
  );

test('local pages, programs and exact entries of the allowlist are admitted, and no others', async () => {
  const { url } = await useAgent({
    env: { TESSERON_ORIGIN_ALLOWLIST: 'https://app.example.com, chrome-extension://abc' },
  });
  const admitted = [
    undefined,
    'http://localhost',
    'https://localhost:5173',
    'http://shop.localhost:3000',
    'http://a.b.localhost',
    'http://127.0.0.1:8080',
    'http://[::1]:8080',
    'https://app.example.com',
    'chrome-extension://abc',
  ];
  const refused = [
    '',
    'null',
    'file://',
    'ftp://localhost',
    'http://localhost.example.com',
    'http://notlocalhost',
    'http://127.0.0.1.example.com',
    'http://localhost@example.com',
    'http://localhost:80@example.com',
    'http://example.com/.localhost',
    'http://example.com#.localhost',
    'http://app.example.com',
    'https://app.example.com:8443',
    'https://app.example.com.example.org',
    'https://sub.app.example.com',
    'chrome-extension://abcd',
  ];
  for (const origin of admitted) expect(await statusFor(url, origin), origin).toBe(101);
  for (const origin of refused) expect(await statusFor(url, origin), origin).toBe(403);
});

test('a refused page is logged once, with the flag that admits it', async () => {
  const { url, gateway } = await useEmbeddedAgent();
  for (let attempt = 0; attempt < 3; attempt++) await statusFor(url, 'https://shop.example.com');
  expect(gateway.log.filter((line) => line.includes('example.com'))).toEqual([
    expect.stringContaining('--allow-origin https://shop.example.com'),
  ]);
});

test('an origin that a shell would act on is never offered as a command', async () => {
  const { url, gateway } = await useEmbeddedAgent();
  await statusFor(url, 'https://example.com;echo');
  expect(gateway.log.at(-1)).toMatch(/Refused.*--allow-origin$/);
});

test('the Origin header overrides what the app declares', async () => {
  const agent = await useEmbeddedAgent();
  const app = { id: 'bank', name: 'Bank', origin: 'https://bank.example.com' };
  const { welcome } = await helloRaw(agent.url, { app }, { origin: 'http://localhost:5173' });
  expect((await agent.claim(welcome.claimCode)).value.origin).toBe('http://localhost:5173');
});

test("a joined gateway's allowlist counts for as long as it is there", async () => {
  const origin = 'https://app.example.com';
  const holder = await useEmbeddedAgent();
  const guest = await useEmbeddedAgent({ port: holder.port, allowOrigin: [origin] });
  await expect.poll(() => statusFor(holder.url, origin)).toBe(101);
  await guest.close();
  await expect.poll(() => statusFor(holder.url, origin)).toBe(403);
});
