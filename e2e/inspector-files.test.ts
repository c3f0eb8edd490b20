import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { useServe } from './support/inspector.js';

/** Sends the path exactly as given. `fetch` would tidy it first. */
async function get(link: string, path: string) {
  const { hostname, port } = new URL(link);
  const [response] = await once(request({ hostname, port, path }).end(), 'response');
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

test('serves each file with its type and a strict policy, and none holds the token', async () => {
  const { link } = await useServe('--token', 'very-secret');
  const types = {
    '/': 'text/html; charset=utf-8',
    '/inspector.js': 'text/javascript; charset=utf-8',
    '/inspector.css': 'text/css; charset=utf-8',
    '/icon.svg?v=1': 'image/svg+xml',
  };
  for (const [path, type] of Object.entries(types)) {
    const { status, headers, body } = await get(link, path);
    expect([status, headers['content-type']]).toEqual([200, type]);
    expect(headers['x-content-type-options']).toBe('nosniff');
    expect(headers['content-security-policy']).toMatch(/default-src 'none'.*trusted-types 'none'/);
    expect(body).not.toContain('very-secret');
  }
});

test('no path leads to any other file', async () => {
  const { link } = await useServe();
  const paths = [
    '/../cli.cjs',
    '/../../package.json',
    '/%2e%2e/cli.cjs',
    '/..%2fcli.cjs',
    '/..%5ccli.cjs',
    '/..\\cli.cjs',
    '/%252e%252e/cli.cjs',
    '//inspector.js',
    '/inspector.js/../../cli.cjs',
    '/inspector.js%00.css',
    '/%',
    '/__proto__',
    '/constructor',
  ];
  for (const path of paths) {
    const { status, headers } = await get(link, path);
    expect([path, status, headers['content-type']]).toEqual([
      path,
      404,
      'application/problem+json',
    ]);
  }
});
