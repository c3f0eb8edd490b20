// `npm run start:hosted`: the demo shop and one node of the hosted gateway. Plain JavaScript,
// because it runs before any install.
import { shellLine } from './shell-line.js';
import { startHostedNode } from './start/hosted-node.js';
import { chooseHostedPorts } from './start/ports.js';
import { runUntilStopped } from './start/run.js';
import { serveShop } from './start/shop.js';

runUntilStopped(chooseHostedPorts(process.env), async ({ shop, gateway, moved }, onExit) => {
  const { connectorUrl, appsUrl } = await startHostedNode(gateway, onExit);
  // The shop's Vite config reads these.
  Object.assign(process.env, { PORT: `${shop}`, SHOP_GATEWAY_URL: appsUrl });
  const warning = moved.length
    ? `\n\nIn use by something else: port ${moved.join(' and ')}. An agent that was approved on other ports needs a new code.`
    : '';
  return `Shop:      ${await serveShop()}
Connector: ${connectorUrl}${warning}

Add the connector to your agent. For Claude Code, run this, and then /mcp to authenticate:

${shellLine(['claude', 'mcp', 'add', '--transport', 'http', 'shop', connectorUrl])}

Press Connect in the shop, and enter its code on the page that the agent opens.
The approval is kept on disk, and lasts through restarts.`;
});
