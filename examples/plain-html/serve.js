// Serves the page, and the modules that its import map names. Any static file server would do.
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';

const { PORT = '8080', TESSERON_PORT = '7475' } = process.env;
const MODULE = /^\/node_modules\/(@tesseron\/(core|web)|zod)(\/[\w-]+)+\.js$/;

/** @param {string} path */
const read = (path) => readFile(new URL(path, import.meta.url), 'utf8').catch(() => undefined);

createServer(async ({ url = '' }, response) => {
  const isPage = url.split('?')[0] === '/';
  const body = isPage
    ? (await read('index.html'))?.replace(':7475', `:${TESSERON_PORT}`)
    : MODULE.test(url) && (await read(`../..${url}`));
  if (typeof body !== 'string') return void response.writeHead(404).end('Not found');
  response.writeHead(200, { 'content-type': isPage ? 'text/html' : 'text/javascript' }).end(body);
}).listen(Number(PORT), '127.0.0.1', () => console.log(`Open http://127.0.0.1:${PORT}`));
