const { createGateway } = require('@tesseron/mcp');

const [token, port] = process.argv.slice(2);
createGateway({ port: Number(port), httpPort: 0, token, stateDir: 'state', logLevel: 'warn' })
  .then((gateway) => gateway.serveHttp())
  .then(({ inspectorUrl }) => console.log(`Inspector: ${inspectorUrl}`));
