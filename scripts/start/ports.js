import { once } from 'node:events';
import { createServer } from 'node:net';

const DEFAULT_HTTP_PORT = 7476;
const ANY_FREE_PORT = 0;

/**
 * @param {number} port
 * @returns {Promise<boolean>}
 */
async function isBusy(port) {
  // `localhost` may mean either address.
  for (const host of ['127.0.0.1', '::1']) {
    const server = createServer();
    try {
      await once(server.listen(port, host), 'listening');
      await once(server.close(), 'close');
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code === 'EADDRINUSE') return true;
    }
  }
  return false;
}

/**
 * Checks the ports that were asked for, before any time goes into a build. A busy TESSERON_PORT is
 * no fault, because gateways share it.
 *
 * @param {NodeJS.ProcessEnv} env
 * @param {number} [defaultHttpPort]
 * @returns {Promise<{ httpPort: number }>}
 */
export async function choosePorts(env, defaultHttpPort = DEFAULT_HTTP_PORT) {
  /** @type {Map<number, string>} */
  const taken = new Map();
  for (const name of ['TESSERON_PORT', 'PORT', 'TESSERON_HTTP_PORT']) {
    const text = env[name];
    if (!text) continue;
    const port = Number(text);
    const isShared = name === 'TESSERON_PORT';
    // The page is told the shared port in advance, so that one cannot be left to chance.
    const lowest = isShared ? 1 : ANY_FREE_PORT;
    if (!/^\d+$/.test(text) || port < lowest || port > 65_535) {
      throw Error(`${name} is ${JSON.stringify(text)}. Set it to a port from ${lowest} to 65535.`);
    }
    if (port === ANY_FREE_PORT) continue;
    if (taken.has(port))
      throw Error(`${taken.get(port)} and ${name} are both ${port}. Change one.`);
    if (!isShared && (await isBusy(port))) {
      throw Error(`Port ${port} is in use. Stop what holds it, or set ${name} to another port.`);
    }
    taken.set(port, name);
  }
  if (env.TESSERON_HTTP_PORT) return { httpPort: Number(env.TESSERON_HTTP_PORT) };
  const isFree = !taken.has(defaultHttpPort) && !(await isBusy(defaultHttpPort));
  return { httpPort: isFree ? defaultHttpPort : ANY_FREE_PORT };
}
