import { buildWhatIsMissing, stopChildren } from './children.js';
import { onOrphaned } from './orphaned.js';

let isStopping = false;

/**
 * @param {number} exitCode
 * @param {string} [reason]
 * @returns {Promise<void>}
 */
async function stop(exitCode, reason) {
  if (isStopping) return;
  isStopping = true;
  if (reason) console.error(reason);
  await stopChildren();
  // The shop is served from this process, and goes with it.
  process.exit(exitCode);
}

/**
 * Checks the ports, builds, and serves until Ctrl-C.
 *
 * @template Ports
 * @param {Promise<Ports>} choosing
 * @param {(ports: Ports, onGatewayExit: () => void) => Promise<string>} serve Gives what to print.
 * @returns {void}
 */
export function runUntilStopped(choosing, serve) {
  const start = async () => {
    const ports = await choosing;
    await buildWhatIsMissing();
    if (isStopping) return;
    const text = await serve(ports, () =>
      stop(1, 'The gateway has stopped, so the shop stops too.'),
    );
    console.log(`\n${text}\n\nCtrl-C stops everything.`);
  };

  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop(0));
  // Whoever was reading may be the one that has gone.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  onOrphaned(() => stop(0, 'The shop and the gateway stop, because what started them has gone.'));
  start().catch((error) => stop(1, error.message));
}
