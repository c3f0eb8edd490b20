import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { CLI } from './agent-command.js';

const ENSURE_BUILT = fileURLToPath(new URL('../ensure-built.js', import.meta.url));
const TETHER = new URL('tether.js', import.meta.url).href;
const PATIENCE_MS = 3000;
const HAS_GROUPS = process.platform !== 'win32';

/**
 * Each running child, with the way to ask it to go.
 *
 * @type {Map<import('node:child_process').ChildProcess, () => void>}
 */
const running = new Map();

/** @returns {Promise<void>} */
export async function buildWhatIsMissing() {
  // In a group of its own, so that one signal reaches npm, turbo and the compilers too.
  const child = spawn(process.execPath, [ENSURE_BUILT], {
    stdio: ['ignore', 'inherit', 'inherit'],
    detached: HAS_GROUPS,
  });
  running.set(child, () => (HAS_GROUPS && child.pid ? process.kill(-child.pid) : child.kill()));
  const [code] = await once(child, 'exit').finally(() => running.delete(child));
  if (code !== 0) throw Error('The install or the build failed. The cause is above.');
}

/**
 * Runs `tesseron-mcp serve`, and resolves to the links that it prints.
 *
 * @param {number} httpPort
 * @param {() => void} onExit
 * @returns {Promise<string>}
 */
export function startGateway(httpPort, onExit) {
  const child = fork(CLI, ['serve', '--http-port', `${httpPort}`], {
    execArgv: ['--import', TETHER],
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
    // Ctrl-C is for the parent alone, which could not otherwise tell it from a crash.
    detached: HAS_GROUPS,
  });
  running.set(child, () => child.connected && child.disconnect());
  return new Promise((resolve, reject) => {
    let printed = '';
    const isReady = () => /^Inspector: .*\n/m.test(printed);
    child.stdout?.on('data', (chunk) => {
      printed += chunk;
      if (isReady()) resolve(printed);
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
  for (const [child, askToGo] of running) {
    const exited = once(child, 'exit');
    setTimeout(() => child.kill('SIGKILL'), PATIENCE_MS);
    askToGo();
    await exited;
  }
}
