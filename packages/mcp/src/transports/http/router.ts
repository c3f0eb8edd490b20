import type { IncomingMessage, ServerResponse } from 'node:http';
import { messageOf } from '@tesseron/core/internal';
import type { FileStore } from '../../files/file-store.js';
import type { Logger } from '../../helpers/log.js';
import type { Settings } from '../../settings/table.js';
import { VERSION } from '../../version.js';
import { checkHost, checkOrigin, checkToken } from './guards.js';
import { loadInspectorFiles } from './inspector-files.js';
import type { McpRoute } from './mcp-route.js';
import { readMessage, toRequest, writeResponse } from './node-bridge.js';
import { Problem } from './problem.js';

export const FILES_PATH = '/files';

const READ_METHODS = ['GET', 'HEAD', 'OPTIONS'];
const MCP_METHODS = [...READ_METHODS, 'POST', 'DELETE'];

/** Checks each HTTP request, and sends it to `/mcp`, `/healthz`, a download or the inspector. */
export class Router {
  readonly #settings: Settings;
  readonly #log: Logger;
  readonly #mcp: McpRoute;
  readonly #files: Pick<FileStore, 'download'>;
  readonly #token: string | undefined;
  readonly #pages = loadInspectorFiles();

  constructor(
    mcp: McpRoute,
    files: FileStore,
    token: string | undefined,
    settings: Settings,
    log: Logger,
  ) {
    this.#settings = settings;
    this.#log = log;
    this.#mcp = mcp;
    this.#files = files;
    this.#token = token;
    this.#pages.set('/healthz', () => Response.json({ status: 'ok', version: VERSION }));
  }

  async handle(incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
    outgoing.setHeader('x-content-type-options', 'nosniff');
    const response = await this.#route(incoming, outgoing).catch((error) => {
      if (error instanceof Problem) return error.toResponse();
      this.#log.error(`HTTP request failed: ${messageOf(error)}`);
      return new Problem(500, "The request failed. See the gateway's log.").toResponse();
    });
    await writeResponse(response, outgoing, this.#settings.maxBacklogBytes).catch(() =>
      outgoing.destroy(),
    );
  }

  async #route(incoming: IncomingMessage, outgoing: ServerResponse): Promise<Response> {
    const { headers, method = '' } = incoming;
    checkHost(headers, this.#settings);
    checkOrigin(headers, this.#settings);
    if (headers.origin) {
      outgoing.setHeader('access-control-allow-origin', headers.origin);
      outgoing.setHeader('access-control-expose-headers', 'mcp-session-id, www-authenticate');
    }
    outgoing.setHeader('vary', 'origin');

    const [path = ''] = (incoming.url ?? '').split('?');
    // A link needs no token: it is a secret itself, for one file.
    const page = path.startsWith(`${FILES_PATH}/`)
      ? () => this.#files.download(path.slice(FILES_PATH.length + 1))
      : this.#pages.get(path);
    if (!page && path !== '/mcp') throw new Problem(404, 'Nothing is here. MCP is served at /mcp.');
    const methods = page ? READ_METHODS : MCP_METHODS;
    const allow = methods.join(', ');
    if (!methods.includes(method)) throw new Problem(405, `Use one of ${allow}.`, { allow });
    if (method === 'OPTIONS') {
      const preflight = {
        allow,
        'access-control-allow-methods': allow,
        'access-control-allow-headers':
          headers['access-control-request-headers'] ?? 'authorization',
      };
      return new Response(null, { status: 204, headers: preflight });
    }
    if (page) return page();

    if (this.#token !== undefined) checkToken(headers, this.#token);
    if (method === 'HEAD') return new Response(null, { headers: { allow } });
    return this.#serveMcp(incoming, outgoing);
  }

  async #serveMcp(incoming: IncomingMessage, outgoing: ServerResponse): Promise<Response> {
    const message =
      incoming.method === 'POST' ? await readMessage(incoming, this.#settings) : undefined;
    if (message instanceof Response) return message;
    return this.#mcp.handle(
      toRequest(incoming, outgoing, new URL('http://localhost/mcp')),
      message?.body,
    );
  }
}
