import { createGateway } from '@tesseron/mcp';

const [token, port] = process.argv.slice(2);
const gateway = await createGateway({
  port: Number(port),
  httpPort: 0,
  token,
  stateDir: 'state',
  logLevel: 'warn',
});
console.log(`Inspector: ${(await gateway.serveHttp()).inspectorUrl}`);
