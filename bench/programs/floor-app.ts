// The floor's app: it echoes, with no validation.
import { WebSocket } from 'ws';

const socket = new WebSocket(`ws://127.0.0.1:${process.argv[2]}`);
socket.on('open', () => console.log('ready'));
socket.on('close', () => process.exit());
socket.on('message', (data) => {
  const { id, params } = JSON.parse(data.toString());
  const content = [{ type: 'text', text: JSON.stringify(params.arguments) }];
  socket.send(JSON.stringify({ jsonrpc: '2.0', id, result: { content } }));
});
