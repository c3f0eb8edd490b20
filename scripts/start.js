// `npm start`: the demo shop and a gateway with its inspector. Plain JavaScript, because it runs
// before any install.
import { agentCommand } from './start/agent-command.js';
import { buildWhatIsMissing, startGateway, stopChildren } from './start/children.js';
import { onOrphaned } from './start/orphaned.js';
import { choosePorts } from './start/ports.js';
import { serveShop } from './start/shop.js';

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

/** @returns {Promise<void>} */
async function start() {
  const { httpPort } = await choosePorts(process.env);
  await buildWhatIsMissing();
  if (isStopping) return;
  const onExit = () => stop(1, 'The gateway has stopped, so the shop stops too.');
  const [gateway, shopUrl] = await Promise.all([startGateway(httpPort, onExit), serveShop()]);
  console.log(`
Shop:      ${shopUrl}
${gateway.trim()}

Open the shop and the inspector, and enter the shop's claim code in the inspector.
Or add the gateway to Claude Code, and give the code to Claude:

${agentCommand(process.env)}

Ctrl-C stops everything.`);
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop(0));
// Whoever was reading may be the one that has gone.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
onOrphaned(() => stop(0, 'The shop and the gateway stop, because what started them has gone.'));
start().catch((error) => stop(1, error.message));
