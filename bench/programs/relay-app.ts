// An app for @mcp-b/webmcp-local-relay, speaking its browser protocol, with the same zod check.
import { WebSocket } from 'ws';
import { z } from 'zod';

const origin = 'http://localhost';
const Row = z.object({ id: z.number(), name: z.string(), price: z.number(), inStock: z.boolean() });
const Input = z.object({ text: z.string(), rows: z.array(Row).optional() });
const socket = new WebSocket(`ws://127.0.0.1:${process.argv[2]}`, { origin });
const send = (message: object): void => socket.send(JSON.stringify(message));

socket.on('open', () => {
  send({ type: 'hello', tabId: 'bench', origin });
  const echo = {
    name: 'echo',
    description: 'Returns its input',
    inputSchema: z.toJSONSchema(Input),
  };
  send({ type: 'tools/list', tools: [echo] });
  console.log('ready');
});
socket.on('close', () => process.exit());
socket.on('message', (data) => {
  const { type, callId, args } = JSON.parse(data.toString());
  if (type === 'ping') send({ type: 'pong' });
  if (type !== 'invoke') return;
  const content = [{ type: 'text', text: JSON.stringify(Input.parse(args)) }];
  send({ type: 'result', callId, result: { content } });
});
