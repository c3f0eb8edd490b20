import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { build } from 'esbuild';
import { onTestFinished } from 'vitest';

let bundling: Promise<string> | undefined;

/** A classic script whose one global is the ready client, `tesseron`. */
export function sdkScript(): Promise<string> {
  const contents = "import { tesseron } from '@tesseron/web'; window.tesseron = tesseron;";
  const stdin = { contents, resolveDir: process.cwd() };
  bundling ??= build({ stdin, bundle: true, write: false }).then(({ outputFiles }) =>
    outputFiles.map(({ text }) => text).join(''),
  );
  return bundling;
}

/** A page that loads the SDK, and then runs `script`. */
export const pageWith = (script: string): string =>
  `<script src="/sdk.js"></script><script>${script}</script>`;

/** Serves a site of several pages until the test ends, and resolves to its origin. */
export async function useSite(htmlOf: (url: URL) => string | Promise<string>): Promise<string> {
  const server = createServer(async (request, response) => {
    const url = new URL(request.url ?? '/', 'http://site');
    const isScript = url.pathname === '/sdk.js';
    response.setHeader('content-type', `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`);
    response.end(isScript ? await sdkScript() : `<!doctype html>${await htmlOf(url)}`);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}
