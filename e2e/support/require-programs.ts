import { hasNginx, hasRedis } from '../hosted/support/programs.js';
import { findChromium } from './find-chromium.js';

const NEEDS: [isThere: boolean, leftOut: string, advice: string][] = [
  [
    findChromium() !== undefined,
    'THE BROWSER TESTS WERE LEFT OUT: no Chrome or Chromium was found.',
    'Install one (on Debian or Ubuntu: apt-get install chromium), or set CHROME_PATH.',
  ],
  [
    hasRedis,
    'THE TESTS OF SEVERAL HOSTED NODES WERE LEFT OUT: no redis-server was found.',
    'Install it (on Debian or Ubuntu: apt-get install redis-server).',
  ],
  [
    hasNginx,
    'THE TESTS THROUGH A TLS PROXY WERE LEFT OUT: no nginx, or no openssl, was found.',
    'Install them (on Debian or Ubuntu: apt-get install nginx-light openssl).',
  ],
];

/** Vitest's global set-up. It says which tests this machine cannot run. */
export default function setup(): (() => void) | undefined {
  const lines = NEEDS.flatMap(([isThere, ...words]) => (isThere ? [] : words));
  if (!lines.length) return undefined;
  const rule = '!'.repeat(80);
  const notice = `\n${rule}\n  ${lines.join('\n  ')}\n${rule}\n`;
  if (process.env.CI === 'true') throw new Error(`${notice}Under CI=true that is a failure.`);
  console.error(notice);
  // Again at the end, where it cannot scroll out of sight.
  return () => console.error(notice);
}
