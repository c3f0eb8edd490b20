import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, extname, join } from 'node:path';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
};

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "connect-src 'self'",
  "img-src 'self' data:",
  'media-src data:',
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join('; ');

/** The inspector's files by URL path, read once. No request's path ever reaches the disk. */
export function loadInspectorFiles(): Map<string, () => Response> {
  // By the package's own name, which holds in the bundled CLI and in the library alike.
  const manifest = createRequire(import.meta.url).resolve('@tesseron/mcp/package.json');
  const folder = join(dirname(manifest), 'dist', 'inspector');
  const files = new Map<string, () => Response>();
  for (const name of readdirSync(folder)) {
    const type = TYPES[extname(name)];
    if (!type) continue;
    const body = new Uint8Array(readFileSync(join(folder, name)));
    const headers = {
      'content-type': type,
      'content-length': `${body.length}`,
      'content-security-policy': POLICY,
      'referrer-policy': 'no-referrer',
      'cache-control': 'no-cache',
    };
    files.set(name === 'index.html' ? '/' : `/${name}`, () => new Response(body, { headers }));
  }
  return files;
}
