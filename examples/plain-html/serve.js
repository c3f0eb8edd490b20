// Serves the page and its one script. Any static file server would do.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';

const { PORT = '8080', TESSERON_PORT = '7475' } = process.env;

/** @param {string} path */
const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

createServer(({ url = '' }, response) => {
  const [path] = url.split('?');
  if (path === '/') {
    response.writeHead(200, { 'content-type': 'text/html' });
    response.end(read('index.html').replace(':7475', `:${TESSERON_PORT}`));
  } else if (path === '/tesseron.js') {
    response.writeHead(200, { 'content-type': 'text/javascript' });
    response.end(read('../../packages/web/dist/tesseron.js'));
  } else {
    response.writeHead(404).end('Not found');
  }
}).listen(Number(PORT), '127.0.0.1', () => console.log(`Open http://127.0.0.1:${PORT}`));
