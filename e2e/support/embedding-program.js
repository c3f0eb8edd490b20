// Embeds a gateway, leaves all kinds of work open in it, and closes it. Then Node must exit by itself.
import {
  Client,
  InMemoryTransport,
  StreamableHTTPClientTransport,
} from '@modelcontextprotocol/client';
import { createGateway } from '@tesseron/mcp';
import { ServerTesseronClient } from '@tesseron/server';

const gateway = await createGateway({
  stateDir: process.argv[2],
  port: 0,
  httpPort: 0,
  noAuth: true,
  autoClaim: ['shop'],
});
const { url } = await gateway.serveHttp();

let questions = 0;
let reads = 0;
const app = new ServerTesseronClient().app({ id: 'shop', name: 'Shop' });
app.action('ask').handler((_input, { confirm }) => confirm({ question: 'Sure?' }));
app
  .resource('cart')
  .read(() => void reads++)
  .subscribe(() => {});
await app.connect(`ws://127.0.0.1:${gateway.port}`);

const clients = [];
for (const mode of ['legacy', { pin: '2026-07-28' }]) {
  const [inMemory, gatewaySide] = InMemoryTransport.createLinkedPair();
  await gateway.connect(gatewaySide);
  for (const transport of [inMemory, new StreamableHTTPClientTransport(new URL(url))]) {
    const options = { capabilities: { elicitation: {} }, versionNegotiation: { mode } };
    const client = new Client({ name: 'embedder', version: '1.0.0' }, options);
    client.setRequestHandler('elicitation/create', () => new Promise(() => questions++));
    await client.connect(transport);
    const wait = { app_id: 'shop', name: 'cart', wait_ms: 500_000 };
    client.callTool({ name: 'tesseron__read_resource', arguments: wait }).catch(() => {});
    client.callTool({ name: 'shop__ask' }).catch(() => {});
    if (mode === 'legacy') await client.subscribeResource({ uri: 'tesseron://shop/cart' });
    else await client.listen({ resourceSubscriptions: ['tesseron://shop/cart'] });
    clients.push(client);
  }
}
while (questions < clients.length || reads < clients.length) await new Promise(setImmediate);

await gateway.close();
await Promise.all(clients.map((client) => client.close()));
console.log('closed');
