// The floor's gateway: it parses each message and forwards it, and does nothing else.
import { type WebSocket, WebSocketServer } from 'ws';

let app: WebSocket | undefined;
let unfinished = '';

const toAgent = (message: unknown): void =>
  void process.stdout.write(`${JSON.stringify(message)}\n`);

new WebSocketServer({ host: '127.0.0.1', port: Number(process.argv[2]) }).on(
  'connection',
  (socket) => {
    app = socket;
    socket.on('message', (data) => toAgent(JSON.parse(data.toString())));
  },
);

process.stdin.setEncoding('utf8');
process.stdin.on('end', () => process.exit());
process.stdin.on('data', (chunk: string) => {
  const lines = (unfinished + chunk).split('\n');
  unfinished = lines.pop() ?? '';
  for (const line of lines) {
    const message = JSON.parse(line);
    if (message.method === 'tools/call') app?.send(JSON.stringify(message));
    else if ('id' in message) toAgent({ jsonrpc: '2.0', id: message.id, result: {} });
  }
});
