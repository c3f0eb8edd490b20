import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const ENSURE_BUILT = fileURLToPath(new URL('../ensure-built.js', import.meta.url));
const TETHER = new URL('tether.js', import.meta.url).href;
const PATIENCE_MS = 1500;
const CHECK_MS = 20;
// Each child leads a group, so that a signal reaches all that it started. Ctrl-C then reaches only
// this process, which could not otherwise tell it from a child's crash.
const HAS_GROUPS = process.platform !== 'win32';

/** @typedef {import('node:child_process').ChildProcess} Child */

/** @type {Set<Child>} */
const running = new Set();

/**
 * @param {Child} child
 * @param {NodeJS.Signals | 0} signal
 * @returns {boolean} Whether any process was there to take it.
 */
function signalGroup({ pid }, signal) {
  try {
    return !!pid && process.kill(HAS_GROUPS ? -pid : pid, signal);
  } catch {
    return false;
  }
}

/** @returns {Promise<void>} */
export async function buildWhatIsMissing() {
  const child = spawn(process.execPath, [ENSURE_BUILT], {
    stdio: ['ignore', 'inherit', 'inherit'],
    detached: HAS_GROUPS,
  });
  running.add(child);
  const [code] = await once(child, 'exit').finally(() => running.delete(child));
  if (code !== 0) throw Error('The install or the build failed. The cause is above.');
}

/**
 * Runs a gateway, and resolves once what it has printed matches `ready`.
 *
 * @param {string} program
 * @param {string[]} args
 * @param {RegExp} ready
 * @param {() => void} onExit
 * @returns {Promise<{ printed: string, stdout: import('node:stream').Readable }>}
 */
export function startGateway(program, args, ready, onExit) {
  const child = fork(program, args, {
    execArgv: ['--import', TETHER],
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
    detached: HAS_GROUPS,
  });
  running.add(child);
  return new Promise((resolve, reject) => {
    let printed = '';
    const isReady = () => ready.test(printed);
    const { stdout } = child;
    stdout?.on('data', (chunk) => {
      if (isReady()) return;
      printed += chunk;
      if (isReady()) resolve({ printed, stdout });
    });
    child.on('error', reject);
    child.on('exit', () => {
      running.delete(child);
      if (isReady()) onExit();
      // It has said why, in one line of its own.
      else reject(Error());
    });
  });
}

/** @returns {Promise<void>} */
export async function stopChildren() {
  for (const child of running) {
    if (child.connected) child.disconnect();
    else signalGroup(child, 'SIGTERM');
    const deadline = Date.now() + PATIENCE_MS;
    while (signalGroup(child, 0) && Date.now() < deadline) await delay(CHECK_MS);
    // `npm ci` finishes its downloads first, and would trip up the next start.
    signalGroup(child, 'SIGKILL');
  }
}
