// A node for which every name is loopback. It is a process so that it can trust a test's authority.
import { createHostedGateway } from '@tesseron/hosted';

const { port } = await createHostedGateway({
  port: 0,
  stateDir: process.argv[2],
  logLevel: 'debug',
  allowClientHost: ['client.test', 'misnamed.test'],
  resolve: async () => ['127.0.0.1'],
});
console.log(`Listening on port ${port}.`);
