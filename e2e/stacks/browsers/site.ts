import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';

const SCRIPT = new URL('../../../packages/web/dist/tesseron.js', import.meta.url);

/** Every path is a page, which offers an action named after it. */
export function pagesFor(gatewayUrl: string): RequestListener {
  const page = `<!doctype html>
    <title>Site</title>
    <script src="/tesseron.js"></script>
    <script>
      const { tesseron } = Tesseron;
      tesseron.app({ id: 'site', name: 'Site' });
      tesseron.action(location.pathname.slice(1)).handler(() => location.pathname);
      tesseron.action('echo').handler((input) => input);
      tesseron.action('ask').handler((_, ctx) => ctx.confirm({ question: 'Go on?' }));
      tesseron.action('open').handler(({ path }, ctx) => ctx.navigate(() => location.assign(path)));
    </script>
    <tesseron-connect position="top-left" url="${gatewayUrl}"></tesseron-connect>`;
  return ({ url }, response) => {
    const isScript = url === '/tesseron.js';
    response.setHeader('content-type', `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`);
    response.end(isScript ? readFileSync(SCRIPT) : page);
  };
}

/** Serves the pages on loopback for the rest of the test. Resolves to their origin. */
export async function useSite(gatewayUrl: string): Promise<string> {
  const server = createServer(pagesFor(gatewayUrl));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `http://localhost:${(server.address() as AddressInfo).port}`;
}
