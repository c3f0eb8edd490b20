import { once } from 'node:events';
import { createServer } from 'node:net';

const DEFAULT_HTTP_PORT = 7476;
const HOSTED_PORTS = { shop: 5177, gateway: 7477 };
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
 * Checks the ports that were asked for, before any time goes into a build.
 *
 * @param {NodeJS.ProcessEnv} env
 * @param {string[]} names
 * @param {string} [shared] The one that may be busy.
 * @returns {Promise<Map<number, string>>} Each port, with its variable.
 */
async function checkAsked(env, names, shared) {
  /** @type {Map<number, string>} */
  const taken = new Map();
  for (const name of names) {
    const text = env[name];
    if (!text) continue;
    const port = Number(text);
    const isShared = name === shared;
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
  return taken;
}

/**
 * A busy TESSERON_PORT is no fault, because local gateways share it.
 *
 * @param {NodeJS.ProcessEnv} env
 * @param {number} [defaultHttpPort]
 * @returns {Promise<{ httpPort: number }>}
 */
export async function choosePorts(env, defaultHttpPort = DEFAULT_HTTP_PORT) {
  const names = ['TESSERON_PORT', 'PORT', 'TESSERON_HTTP_PORT'];
  const taken = await checkAsked(env, names, 'TESSERON_PORT');
  if (env.TESSERON_HTTP_PORT) return { httpPort: Number(env.TESSERON_HTTP_PORT) };
  const isFree = !taken.has(defaultHttpPort) && !(await isBusy(defaultHttpPort));
  return { httpPort: isFree ? defaultHttpPort : ANY_FREE_PORT };
}

/**
 * A grant is tied to the gateway's port, and a browser's key to both. So a default that is busy
 * gives way to the next free port, which the next run is likely to get too.
 *
 * @param {NodeJS.ProcessEnv} env
 * @param {{ shop: number, gateway: number }} [defaults]
 * @returns {Promise<{ shop: number, gateway: number, moved: number[] }>} `moved` has the busy defaults.
 */
export async function chooseHostedPorts(env, defaults = HOSTED_PORTS) {
  const taken = await checkAsked(env, ['TESSERON_PORT', 'PORT']);
  /** @type {number[]} */
  const moved = [];
  /** @type {(name: string, first: number) => Promise<number>} */
  const choose = async (name, first) => {
    if (env[name]) return Number(env[name]);
    let port = first;
    while (taken.has(port) || (await isBusy(port))) port++;
    taken.set(port, name);
    if (port !== first) moved.push(first);
    return port;
  };
  const shop = await choose('PORT', defaults.shop);
  return { shop, gateway: await choose('TESSERON_PORT', defaults.gateway), moved };
}
