// `npm start`: the demo shop and a gateway with its inspector. Plain JavaScript, because it runs
// before any install.
import { agentCommand, CLI } from './start/agent-command.js';
import { startGateway } from './start/children.js';
import { choosePorts } from './start/ports.js';
import { runUntilStopped } from './start/run.js';
import { serveShop } from './start/shop.js';

runUntilStopped(choosePorts(process.env), async ({ httpPort }, onExit) => {
  const args = ['serve', '--http-port', `${httpPort}`];
  const [{ printed }, shopUrl] = await Promise.all([
    startGateway(CLI, args, /^Inspector: .*\n/m, onExit),
    serveShop(),
  ]);
  return `Shop:      ${shopUrl}
${printed.trim()}

Open the shop and the inspector, and enter the shop's claim code in the inspector.
Or add the gateway to Claude Code, and give the code to Claude:

${agentCommand(process.env)}`;
});
