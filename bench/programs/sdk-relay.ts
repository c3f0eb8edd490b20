// The floor's relay, with the MCP SDK's low-level server in front: what the SDK alone costs.
import { type CallToolResult, Server } from '@modelcontextprotocol/server';
import { StdioServerTransport } from '@modelcontextprotocol/server/stdio';
import { type WebSocket, WebSocketServer } from 'ws';

const pending = new Map<unknown, (result: CallToolResult) => void>();
let app: WebSocket | undefined;

const apps = new WebSocketServer({ host: '127.0.0.1', port: Number(process.argv[2]) });
apps.on('connection', (socket) => {
  app = socket;
  socket.on('message', (data) => {
    const { id, result } = JSON.parse(data.toString());
    pending.get(id)?.(result);
    pending.delete(id);
  });
});

const server = new Server({ name: 'relay', version: '1.0.0' }, { capabilities: { tools: {} } });
server.setRequestHandler('tools/list', () => ({ tools: [] }));
server.setRequestHandler('tools/call', ({ params }, { mcpReq: { id } }) => {
  app?.send(JSON.stringify({ id, params }));
  return new Promise((resolve) => pending.set(id, resolve));
});
await server.connect(new StdioServerTransport());
